// Server-sent events. Yoga opens a stream, keeps it alive and ends it; the events are written here.
import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import type { Subscriber } from '../../core/live/types.js';

const EVENT_START = Buffer.from('event: next\ndata: ');
const EVENT_END = Buffer.from('\n\n');
/** Emitted on a response once its headers are written. */
const STARTED = Symbol('started');

function whenClosed(response: ServerResponse, callback: () => void): void {
  if (response.destroyed) callback();
  else response.once('close', callback);
}

function send(response: ServerResponse, messages: Buffer[]): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      response.off('close', done);
      resolve();
    };
    const write = (): void => {
      if (response.writableEnded || response.destroyed) return done();
      response.write(
        Buffer.concat(messages.flatMap((data) => [EVENT_START, data, EVENT_END])),
        done,
      );
    };
    whenClosed(response, done);
    if (response.headersSent) write();
    else response.once(STARTED, write);
  });
}

/** A server's open streams. */
export class EventStreams {
  readonly #open = new Set<ServerResponse>();
  #isClosing = false;

  subscriberOn(response: ServerResponse): Subscriber {
    return {
      send: (messages) => send(response, messages),
      hangUp: () => void response.destroy(),
      whenClosed: (callback) => whenClosed(response, callback),
    };
  }

  /** Sends Yoga's `body` on a response whose headers are written. */
  start(body: AsyncIterable<unknown>, response: ServerResponse): void {
    const chunks = Readable.from(body, { objectMode: false });
    chunks.on('error', () => response.destroy()).pipe(response);
    this.#open.add(response);
    whenClosed(response, () => {
      this.#open.delete(response);
      chunks.destroy();
    });
    response.emit(STARTED);
    if (this.#isClosing) response.destroy();
  }

  close(): void {
    this.#isClosing = true;
    for (const response of this.#open) response.destroy();
  }
}
