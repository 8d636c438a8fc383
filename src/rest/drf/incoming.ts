// The bytes of a request's body: counting them, and getting rid of those that nobody wants.
import type { IncomingMessage } from 'node:http';
import { Transform } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { tooManyBytes } from '../../core/photos/refusals.js';
import type { Config } from '../../platform/config/config.js';
import { ApiError, detailError } from './errors.js';

export function bodyTooLarge({ maxBodyBytes }: Config): ApiError {
  return detailError(
    413,
    `The request body is over the limit of ${maxBodyBytes} bytes (SHOEBOX_MAX_BODY_BYTES).`,
  );
}

export function uploadTooLarge({ maxUploadBytes }: Config, field: string): ApiError {
  return new ApiError(400, { [field]: [tooManyBytes(maxUploadBytes).message] });
}

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

export const cutOff = (): ApiError => detailError(400, 'The request body was cut off.');

/** Node reads up to 2 MB from a fast client at once. Others get a turn after each large chunk. */
const LARGE_CHUNK_BYTES = 16_384;

/** For a parser that takes a pipe: passes on one chunk in each turn of the event loop. */
export function oneChunkPerTurn(): Transform {
  return new Transform({
    transform: (chunk: Buffer, _encoding, done) => void setImmediate(() => done(null, chunk)),
  });
}

/** Leaving the loop early keeps the connection open, so that the refusal can still be sent. */
export async function* chunksOf(request: IncomingMessage): AsyncGenerator<Buffer> {
  try {
    const chunks: AsyncIterable<Buffer> = request.iterator({ destroyOnReturn: false });
    for await (const chunk of chunks) {
      yield chunk;
      if (chunk.length >= LARGE_CHUNK_BYTES) await nextTurn();
    }
  } catch {
    throw cutOff();
  }
}
