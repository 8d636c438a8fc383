// A worker thread that reads small files into shared memory. `batched-reads.ts` starts it.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';

export interface ThreadSetup {
  memory: SharedArrayBuffer;
  mostFileBytes: number;
}

/** Of each file, in the order in which they lie in the memory. Null for one that was not read. */
export type Lengths = (number | null)[];

export interface BatchResult {
  lengths: Lengths;
  ms: number;
}

const { memory, mostFileBytes }: ThreadSetup = workerData;
const shared = Buffer.from(memory);

function readTo(start: number, path: string): number | null {
  const descriptor = openSync(path, 'r');
  try {
    const { size } = fstatSync(descriptor);
    if (size > Math.min(mostFileBytes, shared.length - start)) return null;
    return readSync(descriptor, shared, start, size, 0) === size ? size : null;
  } finally {
    closeSync(descriptor);
  }
}

function readAll(paths: string[]): Lengths {
  let start = 0;
  return paths.map((path) => {
    try {
      const length = readTo(start, path);
      start += length ?? 0;
      return length;
    } catch {
      // The plain way meets the same error, and reports it.
      return null;
    }
  });
}

parentPort?.on('message', (paths: string[]) => {
  const start = performance.now();
  const result: BatchResult = { lengths: readAll(paths), ms: performance.now() - start };
  parentPort?.postMessage(result, []);
});
