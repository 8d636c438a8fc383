import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Listener } from '../../src/http/listener.js';
import { readConfig, type Config } from '../../src/platform/config/config.js';
import { afterAllTests, startTestApp, type TestApp } from '../support/app.js';
import { shoeboxServe } from '../support/command.js';
import { newBoard } from '../support/database.js';
import { openSocket, startRequest, subscribe, subscriptionRequest } from './support.js';

const GET = 'GET /healthz HTTP/1.1\r\nHost: localhost\r\n';
const POST = `POST /api/token/ HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 90000\r\n\r\n`;
const NEVER_MS = 3_600_000;

/** Answers every request with more than the system's buffers take. */
async function serveLargeAnswer(overrides: Partial<Config>) {
  const body = Buffer.alloc(32 * 2 ** 20);
  const listener = new Listener({ ...readConfig({}), ...overrides }, (_, answer) =>
    answer.end(body),
  );
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => listener.close().closeAllConnections());
  const client = await openSocket(`http://127.0.0.1:${(listener.address() as AddressInfo).port}`);
  client.socket.pause().write(`${GET}\r\n`);
  const [, answer] = await once(listener, 'request');
  return { listener, client, answer, bytes: body.length };
}

describe('time limits', () => {
  const cleanup = afterAllTests();
  let app: TestApp;
  beforeAll(async () => {
    const limits = { clientTimeoutMs: 700, keepAliveMs: 100, maxSubscriptions: 2 };
    app = await startTestApp({ ...limits, requestTimeoutMs: NEVER_MS }, cleanup);
  });

  function trickle(socket: { write(text: string): unknown }) {
    const timer = setInterval(() => socket.write('a'), 20);
    onTestFinished(() => clearInterval(timer));
  }

  test('end connections that are silent or idle, but no subscription that has no news', async () => {
    const subscriber = await subscribe(app);
    const [silent, inHeaders, inBody, idle] = await Promise.all(
      ['', GET, `${POST}{`, `${GET}\r\n`].map(
        async (sent) => (await openSocket(app.url, sent)).closed,
      ),
    );
    expect(silent).toMatch(/^$|^HTTP\/1.1 408/);
    expect(inHeaders).toMatch(/^$|^HTTP\/1.1 408/);
    expect(inBody).toMatch(/^HTTP\/1.1 408.*700 ms \(SHOEBOX_CLIENT_TIMEOUT_MS\)/s);
    expect(idle).toMatch(/^HTTP\/1.1 200.*"ok"}$/s);

    await app.givenPost(await app.givenUser('ann'), { description: 'at last' });
    await expect.poll(subscriber.received).toContain('at last');
    expect(app.logs.filter(({ level }) => level === 'error')).toEqual([]);
  });

  test('end headers that trickle in', async () => {
    const { socket, closed } = await openSocket(app.url, `${GET}X-Slow: `);
    trickle(socket);
    expect(await closed).not.toContain('200 OK');
  });

  test('end a request that takes too long in all', async () => {
    const { url } = await startTestApp({ clientTimeoutMs: NEVER_MS, requestTimeoutMs: 500 });
    const { closed } = await openSocket(url, POST);
    expect(await closed).toMatch(/^HTTP\/1.1 408.*500 ms \(SHOEBOX_REQUEST_TIMEOUT_MS\)/s);
  });

  test('end a client that stops reading', async () => {
    const { client, answer, bytes } = await serveLargeAnswer({ clientTimeoutMs: 200 });
    await once(answer, 'close');
    client.socket.resume();
    expect((await client.closed).length).toBeLessThan(bytes);
  });

  test('a subscription past the limit is refused, until another leaves', async () => {
    await expect.poll(app.platform.events.listenerCount).toBe(0);
    const [first] = [await subscribe(app), await subscribe(app)];
    const refused = await openSocket(app.url, subscriptionRequest());
    await expect.poll(refused.received).toMatch(/^HTTP\/1.1 503.*SHOEBOX_MAX_SUBSCRIPTIONS/s);

    first.socket.destroy();
    await expect.poll(app.platform.events.listenerCount).toBe(1);
    await expect.poll((await subscribe(app)).received).toMatch(/^HTTP\/1.1 200/);
  });

  test('subscribers that leave at once keep no place', async () => {
    for (let count = 0; count < 10; count++) {
      const { socket, closed } = await openSocket(app.url);
      socket.end(subscriptionRequest());
      await closed;
    }
    await app.anonymous.get('/readyz');
    await expect.poll(app.platform.events.listenerCount).toBe(0);
  });
});

describe('shutdown', () => {
  const patient = { clientTimeoutMs: NEVER_MS, keepAliveMs: NEVER_MS, shutdownTimeoutMs: NEVER_MS };

  test('ends idle connections and subscriptions, and answers the write under way', async () => {
    const app = await startTestApp(patient);
    const ann = await app.givenUser('ann');
    const { id } = await app.givenPost(ann);
    const unused = await openSocket(app.url);
    const idle = await openSocket(app.url, `${GET}\r\n`);
    await expect.poll(idle.received).toContain('200 OK');
    const subscriber = await subscribe(app);
    const comment = `mutation { addComment(input: { postId: ${id}, text: "Last word" }) { comment { text } } }`;
    const underWay = await startRequest(app.url, comment, ann.token);

    const stopped = app.close();
    await Promise.all([unused.closed, idle.closed, subscriber.closed]);
    underWay.finish();
    expect(await underWay.closed).toMatch(/200 OK.*connection: close.*"text":"Last word"/is);
    await stopped;
  });

  test('lets a large answer reach a slow reader', async () => {
    const { listener, client, bytes } = await serveLargeAnswer(patient);
    listener.close();
    client.socket.resume();
    expect((await client.closed).length).toBeGreaterThan(bytes);
  });

  test('cuts a request that outlasts its limit', async () => {
    const app = await startTestApp({ ...patient, shutdownTimeoutMs: 100 });
    const stuck = await startRequest(app.url, '{ __typename }');
    await app.close();
    expect(await stuck.closed).not.toContain('200 OK');
  });

  test.each(['SIGTERM', 'SIGINT'] as const)('follows %s, and exits with 0', async (signal) => {
    const { url, child, output, ended } = await shoeboxServe(await newBoard());
    const underWay = await startRequest(url, '{ __typename }');
    child.kill(signal);
    await expect.poll(() => output.stderr).toContain('stopping');
    underWay.finish();
    expect(await underWay.closed).toContain('{"__typename":"Query"}');
    expect((await ended).code).toBe(0);
  });

  test('gives way to a signal that is repeated', async () => {
    const env = { SHOEBOX_SHUTDOWN_TIMEOUT_MS: String(NEVER_MS) };
    const { url, child, ended } = await shoeboxServe(await newBoard(), env);
    await startRequest(url, '{ __typename }');
    const impatience = setInterval(() => child.kill('SIGINT'), 100);
    expect((await ended.finally(() => clearInterval(impatience))).code).toBe(1);
  });
});
