// A client decides how long its requests stay under way, so it may have only so many.
import { once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { BODIES_PER_ADDRESS } from '../../src/core/limits/bodies.js';
import { READS_PER_ROUND } from '../../src/core/limits/read-pace.js';
import { MOST_PIPELINED } from '../../src/http/pipelining.js';
import { range, seedPosts } from '../board/support.js';
import { openWebSocket } from '../live/support.js';
import { NEW_POSTS, openSocket, subscriptionRequest } from '../operations/support.js';
import { afterAllTests, startTestApp } from '../support/app.js';
import { mostInARound } from './watch.js';

const BYTES = 60_000;
const app = await startTestApp({ maxBodyBytes: BYTES, trustProxy: ['127.0.0.1'] }, afterAllTests());
const ann = await app.givenUser('ann');
await seedPosts(app, [{ authorId: ann.id }]);

let addresses = 0;
const newAddress = () => `192.0.2.${++addresses}`;
const get = (path: string) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;

/** Resolves once the server has taken it up. Its body never comes. */
async function begin(address: string, path: string, ...headers: string[]) {
  const head = [`POST ${path} HTTP/1.1`, 'Host: localhost', `X-Forwarded-For: ${address}`];
  const lines = [...head, `Authorization: Token ${ann.token}`, 'Expect: 100-continue', ...headers];
  const connection = await openSocket(app.url, `${lines.join('\r\n')}\r\n\r\n`);
  await once(connection.socket, 'data');
  return connection;
}

function ask(address: string, bytes = BYTES) {
  return fetch(`${app.url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-forwarded-for': address },
    body: '{"query":"{ __typename }"}'.padEnd(bytes),
  });
}

const JSON_TYPE = 'Content-Type: application/json';

test.each([
  ['/graphql', 1, [JSON_TYPE, `Content-Length: ${BYTES}`]],
  ['/api/login/', 1, [JSON_TYPE, 'Transfer-Encoding: chunked']],
  ['/api/posts/', 3, ['Content-Type: multipart/form-data; boundary=b', 'Content-Length: 9000000']],
])('unfinished bodies for %s are bounded for their address alone', async (path, times, headers) => {
  const address = newAddress();
  const held = [];
  while (held.length < times * BODIES_PER_ADDRESS - times)
    held.push(await begin(address, path, ...headers));
  expect((await ask(address)).status).toBe(200);
  for (const _ of range(times)) held.push(await begin(address, path, ...headers));

  const refused = await ask(address);
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '5']);
  expect((await refused.json()).errors).toMatchObject([
    {
      message: expect.stringContaining(`${BODIES_PER_ADDRESS * BYTES} bytes`),
      extensions: { code: 'UNAVAILABLE' },
    },
  ]);
  expect((await ask(address, 100)).status).toBe(200);
  expect((await ask(newAddress())).status).toBe(200);

  for (const { socket } of held) socket.destroy();
  await expect.poll(async () => (await ask(address)).status).toBe(200);
});

const padded = (message: object) => JSON.stringify(message).padEnd(BYTES);

test("a WebSocket's first message and open subscriptions count, and its answered queries do not", async () => {
  const address = newAddress();
  const { ws, closed } = await openWebSocket(app.url, { 'x-forwarded-for': address });
  const start = (id: string, query: string) =>
    ws.send(padded({ id, type: 'subscribe', payload: { query } }));
  ws.send(padded({ type: 'connection_init' }));
  await once(ws, 'connection_ack');
  for (const n of range(BODIES_PER_ADDRESS)) {
    start(`query ${n}`, '{ __typename }');
    await once(ws, 'complete');
  }
  for (const n of range(BODIES_PER_ADDRESS - 1)) start(`live ${n}`, NEW_POSTS);
  await expect.poll(app.platform.events.listenerCount).toBe(BODIES_PER_ADDRESS - 1);
  start('one too many', NEW_POSTS);
  expect(await closed).toBe(1013);
  await expect.poll(async () => (await ask(address)).status).toBe(200);
});

test('requests sent ahead are answered in order, and none starts before the last has ended', async () => {
  const paths = range(MOST_PIPELINED).map((n) => `/api/posts/${1 + (n % 2)}/`);
  const { received } = await openSocket(app.url, paths.map(get).join(''));
  const statuses = () => Array.from(received().matchAll(/HTTP\/1.1 (\d+)/g), ([, code]) => code);
  await expect.poll(statuses).toEqual(paths.map((_, n) => (n % 2 ? '404' : '200')));

  const rows = vi.spyOn(app.db, 'rows');
  await openSocket(app.url, subscriptionRequest() + get('/api/posts/1/'));
  await expect.poll(app.platform.events.listenerCount).toBe(1);
  await ask(newAddress(), 100);
  expect(rows.mock.calls.filter(([{ text }]) => text.includes('p.description'))).toEqual([]);
  rows.mockRestore();
});

test('a connection that sends too many ahead is closed', async () => {
  const { closed } = await openSocket(
    app.url,
    subscriptionRequest() + get('/healthz').repeat(MOST_PIPELINED + 1),
  );
  expect(await closed).not.toContain('"ok"');
});

test.each(['/api/posts/', '/graphql?query={posts{nodes{id}}}', '/feed.atom', '/posts/1'])(
  'a burst of %s from one caller starts a few in each round of the event loop',
  async (path) => {
    const clients = await Promise.all(range(5 * READS_PER_ROUND).map(() => openSocket(app.url)));
    const { note, most } = mostInARound();
    const rows = app.db.rows.bind(app.db);
    const spy = vi.spyOn(app.db, 'rows').mockImplementation((statement) => {
      if (statement.text.includes('p.description')) note();
      return rows(statement);
    });
    for (const { socket } of clients) socket.write(get(path));
    await expect
      .poll(() => clients.every(({ received }) => received().includes(' 200 ')))
      .toBe(true);
    spy.mockRestore();
    // Those that came in the round, and those that had waited for its end.
    expect(most()).toBeLessThanOrEqual(2 * READS_PER_ROUND);
  },
);
