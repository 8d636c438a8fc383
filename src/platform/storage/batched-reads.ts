// In the thread pool each small file takes three or four trips, which cost more than its bytes do.
// Once many were asked for, a thread of their own reads all that wait in one trip. It is only a short
// cut: whatever it does not give at once, the caller reads the plain way, with the plain way's errors.
import { Worker } from 'node:worker_threads';
import { packageFile } from '../runtime/package-files.js';
import { lend } from './lent-buffers.js';
import type { BatchResult, Lengths, ThreadSetup } from './reading-thread.js';

const PROGRAM = packageFile('dist/platform/storage/reading-thread.js');
/** The thread holds a few paths and little code. V8's defaults suit a whole program. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 1, codeRangeSizeMb: 16 };
const SHARED_BYTES = 4 * 2 ** 20;
const MOST_WAITING = 64;

/** The thread saves about as much on this many files as its start costs. */
export const STARTS_AFTER_READS = 500;
export const IDLE_MS = 60_000;

// The thread reads one file after another, so on a slow disk the pool is the better way.
export const LATE_MS = 20;
const SLOW_FILE_MS = 0.2;
/** On a busy machine a single batch is slow by chance. */
export const SLOW_BATCHES = 3;
export const RESTS_FOR_READS = 2000;

interface Wanted {
  path: string;
  resolve: (content: Promise<Buffer> | null) => void;
}

interface Thread {
  worker: Worker;
  shared: Buffer;
  idleTimer: NodeJS.Timeout;
}

export class BatchedReads {
  #thread: Thread | undefined;
  #readsWithoutThread = 0;
  #slowBatchesInRow = 0;
  #readsToRestFor = 0;
  #waiting: Wanted[] = [];
  /** One at a time, since all share the memory. It has no files left once it is late. */
  #batch: { files: Wanted[]; lateTimer: NodeJS.Timeout } | undefined;

  constructor(private readonly mostFileBytes: number) {}

  /** The whole file in a lent buffer, or null if it must be read the plain way. */
  async read(path: string): Promise<Buffer | null> {
    if (this.#readsToRestFor > 0) {
      this.#readsToRestFor--;
      return null;
    }
    if (!this.#thread && ++this.#readsWithoutThread % STARTS_AFTER_READS === 0) this.#start();
    const isLate = this.#batch?.files.length === 0;
    if (!this.#thread || isLate || this.#waiting.length === MOST_WAITING) return null;
    return new Promise((resolve) => {
      // The requests that shared a look-up all get here before the next tick.
      if (this.#waiting.push({ path, resolve }) === 1) process.nextTick(() => this.#send());
    });
  }

  #start(): void {
    let memory: SharedArrayBuffer;
    let worker: Worker;
    try {
      memory = new SharedArrayBuffer(SHARED_BYTES);
      const workerData: ThreadSetup = { memory, mostFileBytes: this.mostFileBytes };
      worker = new Worker(PROGRAM, { workerData, execArgv: [], resourceLimits: RESOURCE_LIMITS });
    } catch {
      // The system has no memory or no thread to spare.
      return;
    }
    const idleTimer = setTimeout(() => void worker.terminate(), IDLE_MS).unref();
    const shared = Buffer.from(memory);
    this.#thread = { worker, shared, idleTimer };
    worker.on('message', ({ lengths, ms }: BatchResult) => {
      this.#notePace(ms / lengths.length);
      this.#receive(shared, lengths);
    });
    // An error ends the thread. Unheard, the event would end the process too.
    worker.on('error', () => undefined);
    worker.on('exit', () => {
      clearTimeout(idleTimer);
      this.#thread = undefined;
      this.#giveUp();
      this.#endBatch();
    });
    worker.unref();
  }

  #send(): void {
    if (!this.#thread || this.#batch || this.#waiting.length === 0) return;
    const files = this.#waiting.splice(0);
    const paths = files.map(({ path }) => path);
    // After a busy spell of the event loop, timers run before an answer that came in time is heard.
    const lateTimer = setTimeout(() => {
      setImmediate(() => this.#batch?.files === files && this.#giveUp());
    }, LATE_MS);
    this.#batch = { files, lateTimer };
    this.#thread.worker.postMessage(paths, []);
    this.#thread.idleTimer.refresh();
  }

  #notePace(fileMs: number): void {
    this.#slowBatchesInRow = fileMs > SLOW_FILE_MS ? this.#slowBatchesInRow + 1 : 0;
    if (this.#slowBatchesInRow >= SLOW_BATCHES) this.#readsToRestFor = RESTS_FOR_READS;
  }

  #receive(shared: Buffer, lengths: Lengths): void {
    let end = 0;
    for (const [index, { resolve }] of this.#endBatch().entries()) {
      const length = lengths[index] ?? null;
      const content = shared.subarray(end, (end += length ?? 0));
      // `lend` fills its buffer at once, so the copy is made before the next batch leaves.
      // Out of shared memory, `copy` goes byte by byte and takes ten times as long as `fill`.
      resolve(length === null ? null : lend(length, async (buffer) => buffer.fill(content).length));
    }
    this.#send();
  }

  #endBatch(): Wanted[] {
    const batch = this.#batch;
    this.#batch = undefined;
    clearTimeout(batch?.lateTimer);
    return batch?.files ?? [];
  }

  #giveUp(): void {
    const sent = this.#batch?.files.splice(0) ?? [];
    for (const { resolve } of [...sent, ...this.#waiting.splice(0)]) resolve(null);
  }
}
