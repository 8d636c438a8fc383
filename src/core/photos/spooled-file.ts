import { open, unlink, type FileHandle } from 'node:fs/promises';
import type { Platform } from '../../platform/platform.js';
import { explainDiskError, nullIfMissing } from '../../platform/storage/disk-errors.js';
import { noteGarbage } from './garbage.js';
import { newTempPath } from './temp-files.js';

/** Chunks are gathered up to this size, since each write is a trip to the thread pool. */
const WRITE_BYTES = 256 * 1024;

/** A temp file that is made at the first write, and keeps a failure for later. */
export class SpooledFile {
  path: string | undefined;
  failure: unknown;
  #handle: FileHandle | undefined;
  #waiting: Buffer[] = [];
  #waitingBytes = 0;

  constructor(private readonly platform: Platform) {}

  async write(chunk: Buffer): Promise<void> {
    this.#waiting.push(chunk);
    this.#waitingBytes += chunk.length;
    if (this.#waitingBytes >= WRITE_BYTES) await this.flush();
  }

  async flush(): Promise<void> {
    const [chunks, length] = [this.#waiting.splice(0), this.#waitingBytes];
    this.#waitingBytes = 0;
    if (this.failure !== undefined) return;
    try {
      this.path ??= await newTempPath(this.platform.config);
      this.#handle ??= await open(this.path, 'wx', 0o600);
      const { bytesWritten } = await this.#handle.writev(chunks);
      // A disk that fills up cuts one write short, and gives its error to the next.
      if (bytesWritten < length)
        await this.#handle.appendFile(Buffer.concat(chunks).subarray(bytesWritten));
      noteGarbage(length);
    } catch (error) {
      this.failure = explainDiskError(error);
      await this.remove();
    }
  }

  async close(): Promise<void> {
    await this.#handle?.close().catch((error: unknown) => {
      this.failure ??= explainDiskError(error);
    });
  }

  async remove(): Promise<void> {
    await this.close();
    if (this.path === undefined) return;
    await unlink(this.path)
      .catch(nullIfMissing)
      .catch((err: unknown) =>
        this.platform.log.warn({ err }, 'a temp file is left for the sweep'),
      );
  }
}
