// A client may send requests without waiting for the answers. Node would start them all at once,
// and keep every answer in memory until those before it have been read.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { HeldBytes } from '../core/limits/held-bytes.js';

/** With more the connection is closed, since a refusal would have to wait behind them. */
export const MOST_PIPELINED = 128;
/** The same holds for the memory of those that wait. */
export const WAITING_BYTES = { perCaller: 8 * 2 ** 20, inAll: 32 * 2 ** 20 };
/** What Node's objects take for a request, and for a header's name or value. */
export const REQUEST_BYTES = 4096;
const STRING_BYTES = 32;
/** Node reads no more of a body that nobody takes. */
const UNREAD_BODY_BYTES = 128 * 1024;

function bytesOf({ headers, rawHeaders, url = '' }: IncomingMessage): number {
  const head = rawHeaders.reduce((sum, text) => sum + STRING_BYTES + text.length, url.length);
  const body = headers['transfer-encoding'] ? Infinity : Number(headers['content-length'] ?? 0);
  return REQUEST_BYTES + head + Math.min(body, UNREAD_BODY_BYTES);
}

/** The requests of one connection. */
class Pipeline {
  /** For each request that waits, oldest first, what gives its memory back. */
  readonly #waiting: (() => void)[] = [];
  #bytesAtLastStart = -1;

  constructor(
    private readonly socket: Socket,
    private readonly held: HeldBytes,
  ) {}

  /** Calls `start` once the answers before this one have left, and once at most for each read. */
  add(response: ServerResponse, start: () => void): void {
    const { bytesRead } = this.socket;
    if (response.socket && bytesRead !== this.#bytesAtLastStart) {
      this.#bytesAtLastStart = bytesRead;
      return start();
    }
    if (!this.#hold(response.req)) return void this.socket.destroy();
    const startSoon = (): void => {
      this.#waiting.shift()?.();
      setImmediate(start);
    };
    if (response.socket) startSoon();
    else response.once('socket', startSoon);
  }

  close(): void {
    for (const release of this.#waiting.splice(0)) release();
  }

  #hold(request: IncomingMessage): boolean {
    if (this.socket.destroyed || this.#waiting.length === MOST_PIPELINED) return false;
    try {
      // No proxy sends requests ahead, so the connection's address is the client's.
      this.#waiting.push(this.held.reserve(this.socket.remoteAddress ?? '', bytesOf(request)));
      return true;
    } catch {
      return false;
    }
  }
}

/** Gives each of a server's connections its pipeline. They share the bounds on memory. */
export function pipelines(): (socket: Socket) => Pipeline {
  const held = new HeldBytes({ ...WAITING_BYTES, what: 'requests sent ahead' });
  const known = new WeakMap<Socket, Pipeline>();
  return (socket) => {
    const existing = known.get(socket);
    if (existing) return existing;
    const pipeline = new Pipeline(socket, held);
    known.set(socket, pipeline);
    socket.once('close', () => pipeline.close());
    return pipeline;
  };
}
