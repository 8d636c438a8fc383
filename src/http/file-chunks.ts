// Sends a large file a chunk at a time, so that a slow client holds one, and its buffer is used again.
import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { giveBack } from '../platform/storage/lent-buffers.js';
import { SMALL_FILE_BYTES } from '../platform/storage/read-files.js';

export const WRONG_LENGTH = 'A stored file does not have the length that its row gives.';

/** Fails unless the stream has just this length. The chunk that passes it is never given out. */
async function* exactly(
  length: number,
  stream: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer, void> {
  let left = length;
  for await (const chunk of stream) {
    left -= chunk.length;
    if (left < 0) break;
    yield chunk;
  }
  if (left !== 0) throw new Error(WRONG_LENGTH);
}

/** True once the system has the bytes. False if the client has left. */
function write(response: ServerResponse, chunk: Buffer): Promise<boolean> {
  return new Promise((resolve) => {
    // Node never calls back for a write to a connection that is closing.
    const onClose = (): void => resolve(false);
    response.once('close', onClose).write(chunk, (error) => {
      response.off('close', onClose);
      resolve(!error);
    });
  });
}

export class FileChunks {
  readonly #start: Buffer[] = [];
  readonly #rest: AsyncGenerator<Buffer, void>;

  constructor(
    private readonly stream: Readable,
    private readonly length: number,
  ) {
    this.#rest = exactly(length, stream);
  }

  /** Reads the start, so that most failures come while the status can still tell. */
  async readAhead(): Promise<this> {
    for (let bytes = 0; bytes < SMALL_FILE_BYTES;) {
      const { done, value } = await this.#rest.next();
      if (done) break;
      this.#start.push(value);
      bytes += value.length;
    }
    return this;
  }

  /** Takes the reply over, with the status and headers that it has. A failure cuts the answer. */
  async sendAs(reply: FastifyReply): Promise<void> {
    const response = reply.hijack().raw;
    // A store that has fallen silent is not waited for.
    response.once('close', () => response.writableEnded || this.stream.destroy());
    try {
      for (const [name, value] of Object.entries(reply.getHeaders())) {
        if (value !== undefined) response.setHeader(name, value);
      }
      await this.#writeTo(response);
    } catch (error) {
      const hasLeft = response.destroyed && !response.writableEnded;
      if (!hasLeft) reply.log.warn({ err: error }, 'a photo could not be read to its end');
      response.destroy();
    } finally {
      this.stream.destroy();
    }
  }

  async #writeTo(response: ServerResponse): Promise<void> {
    for (let left = this.length; left > 0;) {
      const chunk = this.#start.shift() ?? (await this.#rest.next()).value;
      if (!chunk || !(await write(response, chunk))) return;
      left -= chunk.length;
      giveBack(chunk);
    }
    response.end();
    // A connection to a store is used again only if its answer was read to the end.
    await this.#rest.next();
  }
}
