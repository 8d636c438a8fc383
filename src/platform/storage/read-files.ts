// Reads local files into lent buffers. A call into the thread pool costs more than the bytes of a
// small file do, so these make few calls.
import { close, fstat, open, read } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import type { ByteRange } from '../http/conditional.js';
import { BatchedReads } from './batched-reads.js';
import { lend } from './lent-buffers.js';

/** Up to this size a file is read whole. A larger one is streamed. */
export const SMALL_FILE_BYTES = 256 * 1024;
/** Large chunks cost less CPU. They are for a reader that holds one, where a zip holds six. */
export const CHUNK_BYTES = { small: 256 * 1024, large: 512 * 1024 };

/** One for the process, as the thread pool is. */
const batched = new BatchedReads(SMALL_FILE_BYTES);

// Plain descriptors cost less than a FileHandle.
const openFile = promisify(open);
const statFile = promisify(fstat);
const readFile = promisify(read);

/** Asks for a byte more than it expects, so that a file which is too long shows. */
function readAbout(descriptor: number, bytes: number): Promise<Buffer> {
  return lend(bytes + 1, async (buffer) => {
    let filled = 0;
    do {
      const { bytesRead } = await readFile(descriptor, buffer, filled, bytes + 1 - filled, filled);
      if (bytesRead === 0) break;
      filled += bytesRead;
    } while (filled < bytes);
    return filled;
  });
}

/** Null for a file that is not small. One that lacks the expected size gives another length. */
export async function readSmallFile(path: string, expectedBytes?: number): Promise<Buffer | null> {
  const content = await batched.read(path);
  if (content) return content;
  const descriptor = await openFile(path, 'r');
  try {
    const bytes = expectedBytes ?? (await statFile(descriptor)).size;
    return bytes > SMALL_FILE_BYTES ? null : await readAbout(descriptor, bytes);
  } finally {
    // Nothing was written, so nobody needs to wait for this.
    close(descriptor, () => {});
  }
}

/** Reads no chunk before it is asked for. It takes the file over, and closes it at its end. */
export function streamFile(
  handle: FileHandle,
  range?: ByteRange,
  chunkBytes = CHUNK_BYTES.small,
): Readable {
  let position = range?.start ?? 0;
  const end = range ? range.end + 1 : Infinity;
  async function nextChunk(): Promise<Buffer | null> {
    if (position >= end) return null;
    const chunk = await lend(
      Math.min(chunkBytes, end - position),
      async (buffer) => (await handle.read(buffer, 0, buffer.length, position)).bytesRead,
    );
    position += chunk.length;
    return chunk.length > 0 ? chunk : null;
  }
  return new Readable({
    highWaterMark: 0,
    read() {
      nextChunk().then(
        (chunk) => this.push(chunk),
        (error: Error) => this.destroy(error),
      );
    },
    destroy: (error, done) => void handle.close().then(() => done(error), done),
  });
}
