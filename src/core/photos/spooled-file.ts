import { open, rm, type FileHandle } from 'node:fs/promises';
import type { Platform } from '../../platform/platform.js';
import { explainDiskError } from '../../platform/storage/disk-errors.js';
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
    const bytes = Buffer.concat(this.#waiting.splice(0));
    this.#waitingBytes = 0;
    if (this.failure !== undefined) return;
    try {
      this.path ??= await newTempPath(this.platform.config);
      this.#handle ??= await open(this.path, 'wx', 0o600);
      await this.#handle.appendFile(bytes);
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
    await rm(this.path, { force: true }).catch((err: unknown) =>
      this.platform.log.warn({ err }, 'a temp file is left for the sweep'),
    );
  }
}
