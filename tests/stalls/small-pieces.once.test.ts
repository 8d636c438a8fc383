// A client decides how finely its bodies and messages are cut.
import { once } from 'node:events';
import { IncomingMessage } from 'node:http';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { BODIES_PER_ADDRESS } from '../../src/core/limits/bodies.js';
import { FREE_PIECES, JOINED_BYTES, JoiningMessage } from '../../src/http/small-pieces.js';
import { range } from '../board/support.js';
import { openWebSocket } from '../live/support.js';
import { openSocket } from '../operations/support.js';
import { afterAllTests, startTestApp } from '../support/app.js';
import { jpeg } from '../support/pictures.js';
import { mostInARound } from './watch.js';

const BYTES = 100_000;
const app = await startTestApp({ maxBodyBytes: BYTES, trustProxy: ['127.0.0.1'] }, afterAllTests());
const ann = await app.givenUser('ann');

/** Node reads 64 KiB at a time, and a piece of one byte takes six. */
const PIECES_IN_A_READ = 2 ** 16 / 6;
const QUERY = '{"query":"{ __typename }"}';

/** A request whose body has pieces of these sizes, over and over. */
function chunked(line: string, type: string, body: Buffer, sizes = [1]) {
  const head = [`${line} HTTP/1.1`, 'Host: localhost', `Authorization: Token ${ann.token}`];
  let text = [...head, `Content-Type: ${type}`, 'Transfer-Encoding: chunked\r\n\r\n'].join('\r\n');
  for (let [at, n] = [0, 0]; at < body.length; n++) {
    const piece = body.toString('latin1', at, (at += sizes[n % sizes.length]));
    text += `${piece.length.toString(16)}\r\n${piece}\r\n`;
  }
  return Buffer.from(`${text}0\r\n\r\n`, 'latin1');
}

/** A second request on the same connection shows that the first was read to its end. */
async function exchange(request: Buffer) {
  const { socket, closed } = await openSocket(app.url);
  socket.write(request);
  socket.write('GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n');
  const text = await closed;
  return { text, statuses: Array.from(text.matchAll(/HTTP\/1.1 (\d+)/g), ([, code]) => code) };
}

function watchPushes(prototype: IncomingMessage, note: () => void) {
  const { push } = prototype;
  const spy = vi.spyOn(prototype, 'push').mockImplementation(function (this: unknown, piece) {
    if (piece && this instanceof JoiningMessage) note();
    spy.mockClear();
    return push.call(this, piece);
  });
  onTestFinished(() => spy.mockRestore());
}

test.each([
  ['POST /graphql', QUERY, '200'],
  ['POST /api/login/', '{}', '400'],
  ['GET /healthz', 'Nobody reads this.', '200'],
])('%s in single bytes is joined, and read a little at a time', async (line, body, status) => {
  const { note, most } = mostInARound();
  let [arrived, passedOn] = [0, 0];
  watchPushes(IncomingMessage.prototype, () => passedOn++);
  watchPushes(JoiningMessage.prototype, () => {
    arrived++;
    note();
  });
  const request = chunked(line, 'application/json', Buffer.from(body.padStart(BYTES)));
  expect((await exchange(request)).statuses).toEqual([status, '200']);
  expect(arrived).toBeGreaterThanOrEqual(BYTES);
  expect(passedOn).toBeLessThanOrEqual(FREE_PIECES + Math.ceil(BYTES / JOINED_BYTES));
  expect(most()).toBeLessThanOrEqual(PIECES_IN_A_READ + 1);
});

test('a photo arrives whole, however its form is cut', async () => {
  const noise = Buffer.from(range(300_000).map((n) => (n * n) % 251));
  const photo = Buffer.concat([await jpeg(), noise]);
  const head = '--b\r\nContent-Disposition: form-data; name="image"; filename="a.jpg"\r\n\r\n';
  const form = Buffer.concat([Buffer.from(head), photo, Buffer.from('\r\n--b--\r\n')]);
  const size = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constantFrom(1023, 1024, 20_000));
  await fc.assert(
    fc.asyncProperty(fc.array(size, { minLength: 1, maxLength: 6 }), async (sizes) => {
      const type = 'multipart/form-data; boundary=b';
      const { text } = await exchange(chunked('POST /api/posts/', type, form, sizes));
      const path = /\/media\/[^"]+\/a\.jpg/.exec(text)?.[0];
      const stored = await (await fetch(app.url + path)).arrayBuffer();
      expect(Buffer.from(stored).equals(photo)).toBe(true);
    }),
    { seed: 7, numRuns: 8 },
  );
});

const INIT = '{"type":"connection_init"}';
let addresses = 0;
const newAddress = () => ({ 'x-forwarded-for': `192.0.2.${++addresses}` });

test.each([
  [4096, 'connection_ack'],
  [100, 1008],
])('a whole WebSocket message in fragments of %d bytes gets %s', async (size, outcome) => {
  const { ws, closed } = await openWebSocket(app.url, newAddress());
  const message = INIT.padEnd(BYTES);
  for (let at = 0; at < BYTES; at += size) {
    ws.send(message.slice(at, at + size), { fin: at + size >= BYTES });
  }
  const acknowledged = once(ws, 'connection_ack').then(() => 'connection_ack');
  expect(await Promise.race([closed, acknowledged])).toBe(outcome);
});

type Client = Awaited<ReturnType<typeof openWebSocket>>;

/** Resolves to 'open' once the server has read all that was sent, or else to its closing code. */
function stateOf({ ws, closed }: Client) {
  ws.ping();
  return Promise.race([closed, once(ws, 'pong').then(() => 'open')]);
}

const PONG = Buffer.alloc(125);
const sendPongs = ({ ws }: Client) => range(BYTES / PONG.length).forEach(() => ws.pong(PONG));

/** How each of an address's sockets fares, when one more than it has bodies for does `send`. */
async function statesAfter(send: (client: Client) => void) {
  const address = newAddress();
  const states = [];
  for (const _ of range(BODIES_PER_ADDRESS + 1)) {
    const client = await openWebSocket(app.url, address);
    send(client);
    states.push(await stateOf(client));
  }
  return states;
}

test.each([
  ['text', ({ ws }: Client) => ws.send(INIT.padEnd(BYTES), { fin: false })],
  [
    'pongs',
    (client: Client) => {
      client.ws.send('{', { fin: false });
      sendPongs(client);
    },
  ],
])('unfinished messages that are full of %s count as bodies under way', async (_, send) => {
  const states = await statesAfter(send);
  expect(states.slice(0, BODIES_PER_ADDRESS - 4)).not.toContain(1013);
  expect(states.at(-1)).toBe(1013);
});

test('pongs between two messages count for nothing', async () => {
  expect(new Set(await statesAfter(sendPongs))).toEqual(new Set(['open']));
});

// Last, since the server goes on reading what the floods have sent.
test('a usual body in small pieces goes ahead of floods', async () => {
  const flood = chunked('GET /healthz', 'text/plain', Buffer.alloc(300_000));
  const floods = await Promise.all(range(30).map(() => openSocket(app.url)));
  for (const { socket } of floods) socket.write(flood);
  await expect.poll(() => floods.every(({ received }) => received() !== '')).toBe(true);
  let pieces = 0;
  watchPushes(JoiningMessage.prototype, () => pieces++);
  const body = Buffer.from(QUERY.padStart(BYTES));
  const { statuses } = await exchange(chunked('POST /graphql', 'application/json', body, [100]));
  expect(statuses).toEqual(['200', '200']);
  expect(pieces).toBeLessThan((floods.length - 1) * PIECES_IN_A_READ);
});
