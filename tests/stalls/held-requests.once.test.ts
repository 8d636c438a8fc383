// A client decides how long its requests stay under way, so it may have only so many.
import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { BODIES_PER_ADDRESS, FREE_BODY_BYTES } from '../../src/core/limits/bodies.js';
import { READS_PER_ROUND } from '../../src/core/limits/read-pace.js';
import { MOST_PIPELINED, REQUEST_BYTES, WAITING_BYTES } from '../../src/http/pipelining.js';
import { Request } from '../../src/http/upgrades.js';
import { range, seedPosts } from '../board/support.js';
import { openWebSocket } from '../live/support.js';
import { NEW_POSTS, openSocket, subscriptionRequest } from '../operations/support.js';
import { afterAllTests, startTestApp } from '../support/app.js';
import { mostInARound } from './watch.js';

const BYTES = 60_000;
const app = await startTestApp({ maxBodyBytes: BYTES, trustProxy: ['127.0.0.1'] }, afterAllTests());
const ann = await app.givenUser('ann');
await seedPosts(app, [{ authorId: ann.id }]);

const CHUNKED = 'Transfer-Encoding: chunked';
let addresses = 0;
const newAddress = () => `192.0.2.${++addresses}`;
const get = (path: string) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;

/** Resolves once the server has taken it up. Its body never ends. */
async function begin(address: string, path: string, ...headers: string[]) {
  const head = [`POST ${path} HTTP/1.1`, 'Host: localhost', `X-Forwarded-For: ${address}`];
  const lines = [...head, `Authorization: Token ${ann.token}`, 'Expect: 100-continue', ...headers];
  const connection = await openSocket(app.url, `${lines.join('\r\n')}\r\n\r\n`);
  await once(connection.socket, 'data');
  if (headers.includes(CHUNKED)) {
    const piece = `${FREE_BODY_BYTES.toString(16)}\r\n${' '.repeat(FREE_BODY_BYTES)}\r\n`;
    await new Promise((sent) => connection.socket.write(piece, sent));
  }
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
  ['/api/login/', 1, [JSON_TYPE, CHUNKED]],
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

test('small chunked bodies count for nothing, however long their answers last', async () => {
  const address = newAddress();
  const body = JSON.stringify({ query: NEW_POSTS });
  const head = ['POST /graphql HTTP/1.1', 'Host: localhost', `X-Forwarded-For: ${address}`];
  const lines = [...head, JSON_TYPE, CHUNKED, 'Accept: text/event-stream', ''];
  const request = [...lines, body.length.toString(16), body, '0', '\r\n'].join('\r\n');
  const held = await Promise.all(
    range(BODIES_PER_ADDRESS + 1).map(() => openSocket(app.url, request)),
  );
  await expect.poll(app.platform.events.listenerCount).toBe(held.length);
  expect((await ask(address)).status).toBe(200);
  for (const { socket } of held) socket.destroy();
  await expect.poll(app.platform.events.listenerCount).toBe(0);
});

test.each([
  ['/graphql', 413],
  ['/healthz', 404],
])(
  'a client that reads only after it has sent a large body gets the refusal of %s',
  async (path, status) => {
    const body = Buffer.alloc(20_000_000, ' ');
    const head = [`POST ${path} HTTP/1.1`, 'Host: localhost', 'Connection: close', JSON_TYPE];
    const socket = connect({
      port: Number(new URL(app.url).port),
      host: '127.0.0.1',
      allowHalfOpen: true,
    });
    onTestFinished(() => void socket.destroy());
    socket
      .on('error', () => {})
      .write([...head, `Content-Length: ${body.length}`, '\r\n'].join('\r\n'));
    expect(await new Promise((sent) => socket.write(body, sent))).toBeFalsy();
    expect(String(await once(socket, 'data'))).toContain(`HTTP/1.1 ${status} `);
  },
);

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

const WITH_A_BYTE = 'GET /healthz HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1\r\n\r\n.';

test.each([
  ['behind a subscription', subscriptionRequest() + get('/healthz').repeat(1000)],
  ['that each have a body', WITH_A_BYTE.repeat(900)],
])(
  'a connection is closed for too many requests %s, and the rest are not parsed',
  async (_, text) => {
    const parsed = vi.spyOn(Request.prototype, 'push');
    onTestFinished(() => parsed.mockRestore());
    const { closed } = await openSocket(app.url, text);
    expect((await closed).split('"ok"').length - 1).toBeLessThanOrEqual(1);
    expect(new Set(parsed.mock.contexts).size).toBeLessThanOrEqual(MOST_PIPELINED + 4);
  },
);

test("the requests that wait on all of an address's connections are bounded together", async () => {
  const heavy = `GET /healthz HTTP/1.1\r\nHost: localhost\r\nX-Padding: ${'x'.repeat(12_000)}\r\n\r\n`;
  const fitting = Math.floor(WAITING_BYTES.perCaller / (100 * (REQUEST_BYTES + heavy.length)));
  for (const _round of range(2)) {
    const clients = [];
    for (const _ of range(fitting + 3)) {
      clients.push(await openSocket(app.url, subscriptionRequest() + heavy.repeat(100)));
    }
    const open = () => clients.filter(({ socket }) => !socket.destroyed).length;
    await expect.poll(open).toBeLessThanOrEqual(fitting);
    await ask(newAddress(), 100);
    expect(open()).toBeGreaterThan(0);
    for (const { socket } of clients) socket.destroy();
    await expect.poll(app.platform.events.listenerCount).toBe(0);
  }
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
