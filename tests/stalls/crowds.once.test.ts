// What comes in thousands at one moment is dealt with a few in each round of the event loop.
import { once } from 'node:events';
import type { RequestListener } from 'node:http';
import { connect, type AddressInfo, type Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PIECES_PER_ROUND, textEntry, zipOf } from '../../src/core/archives/zip.js';
import { Listener } from '../../src/http/listener.js';
import { readConfig } from '../../src/platform/config/config.js';
import { STEPS_PER_ROUND } from '../../src/platform/runtime/trickle.js';
import { range } from '../board/support.js';
import { mostInARound } from './watch.js';

const CROWD = 8 * STEPS_PER_ROUND;
const REQUEST = 'GET / HTTP/1.1\r\nHost: localhost\r\n\r\n';

/** Connections that have each sent a request, as the client's end and the server's. */
async function crowdOf(handler: RequestListener) {
  const listener = new Listener(readConfig({}), handler);
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => listener.close().closeAllConnections());
  const pairs: [Socket, Socket][] = [];
  while (pairs.length < CROWD) {
    const client = connect((listener.address() as AddressInfo).port, '127.0.0.1');
    client.on('error', () => undefined).write(REQUEST);
    const [[{ socket }]] = await Promise.all([once(listener, 'request'), once(client, 'data')]);
    pairs.push([client, socket]);
  }
  const closed = pairs.map(([, served]) => new Promise((done) => served.on('close', done)));
  return { pairs, closed };
}

test('a connection that waits for its turn to close takes no more requests', async () => {
  let requests = 0;
  const { pairs, closed } = await crowdOf((_request, answer) => answer.end(String(++requests)));
  for (const [client, served] of pairs) {
    served.destroy();
    client.write(REQUEST);
  }
  await Promise.all(closed);
  expect(requests).toBe(CROWD);
});

test.each<[string, (client: Socket, served: Socket) => unknown]>([
  ['hang up', (client) => client.destroy()],
  ['are reset', (client) => client.resetAndDestroy()],
  ['the server drops', (_, served) => served.destroy()],
])('connections that %s together are all closed, a few at a time', async (_, end) => {
  const { pairs, closed } = await crowdOf((_request, answer) => answer.flushHeaders());
  const { note, most } = mostInARound();
  for (const [, served] of pairs) served.on('close', note);
  for (const [client, served] of pairs) end(client, served);
  await Promise.all(closed);
  // Those of the round in which they ended, and those that waited for its close.
  expect(most()).toBeLessThanOrEqual(2 * STEPS_PER_ROUND);
});

test("a zip's table of contents is made as the files pass, and sent in pieces", async () => {
  const names = range(10 * PIECES_PER_ROUND).map((n) => `${n}.txt`);
  async function* entries() {
    for (const name of names) yield textEntry(name, [name]);
  }
  const [joined, sent] = [mostInARound(), mostInARound()];
  const concat = Buffer.concat.bind(Buffer);
  const spy = vi.spyOn(Buffer, 'concat').mockImplementation((...parts) => {
    joined.note();
    return concat(...parts);
  });
  const zip = zipOf(entries());
  const push = zip.push.bind(zip);
  zip.push = (piece) => (sent.note(), push(piece));
  const files = unzipSync(await buffer(zip).finally(() => spy.mockRestore()));
  expect(Object.values(files).map((file) => Buffer.from(file).toString())).toEqual(names);
  expect(joined.most()).toBeLessThan(2 * PIECES_PER_ROUND);
  expect(sent.most()).toBeLessThan(2 * PIECES_PER_ROUND);
});
