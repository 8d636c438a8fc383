import { execFileSync } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { packageFile } from '../../../src/platform/runtime/package-files.js';
import {
  BatchedReads,
  IDLE_MS,
  LATE_MS,
  RESTS_FOR_READS,
  SLOW_BATCHES,
  STARTS_AFTER_READS,
} from '../../../src/platform/storage/batched-reads.js';
import { openLocalStorage } from '../../../src/platform/storage/local-storage.js';
import { SMALL_FILE_BYTES } from '../../../src/platform/storage/read-files.js';
import { describeWith } from '../../support/programs.js';
import { noise, tempFolder } from './storage-contract.js';

const filler = noise(SMALL_FILE_BYTES + 1);

/** Files of these sizes, no two alike. */
async function givenFiles(sizes: number[]) {
  const folder = await tempFolder();
  const contents = sizes.map((size) => filler.subarray(filler.length - size));
  const paths = sizes.map((_, index) => join(folder, `${index}.jpg`));
  await Promise.all(paths.map((path, index) => writeFile(path, contents[index])));
  return { folder, paths, contents };
}

/** Each batch seems to take `ms`, so that a busy machine does not pass for a slow disk. */
function givenDisk() {
  const disk = { ms: 0 };
  const spy = vi.spyOn(Worker.prototype, 'emit');
  spy.mockImplementation(function (this: Worker, name, ...values) {
    if (name === 'message') values[0].ms = disk.ms;
    return EventEmitter.prototype.emit.call(this, name, ...values);
  });
  onTestFinished(() => spy.mockRestore());
  return disk;
}

/** Its thread has answered once. The clock stands still, so no batch is late by chance. */
async function givenBusyReader() {
  const { paths, contents, folder } = await givenFiles([100]);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const trips = vi.spyOn(Worker.prototype, 'postMessage');
  onTestFinished(() => {
    vi.advanceTimersByTime(IDLE_MS);
    vi.useRealTimers();
    trips.mockRestore();
  });
  const disk = givenDisk();
  const reader = new BatchedReads(SMALL_FILE_BYTES);
  async function readsUntilThread() {
    let count = 1;
    while (count <= STARTS_AFTER_READS && !(await reader.read(paths[0]))) count++;
    return count;
  }
  expect(await readsUntilThread()).toBe(STARTS_AFTER_READS);
  const thread = trips.mock.contexts.at(-1) as Worker;
  trips.mockClear();
  return {
    reader,
    disk,
    thread,
    trips,
    readsUntilThread,
    folder,
    path: paths[0],
    content: contents[0],
  };
}

const sameOrNull = (found: (Buffer | null)[], contents: Buffer[]) =>
  found.map((file, index) => file && file.equals(contents[index]));

test('files that are asked for together take one trip, and what is no small file is left', async () => {
  const { reader, trips } = await givenBusyReader();
  const sizes = [13_000, 0, SMALL_FILE_BYTES + 1, 1, SMALL_FILE_BYTES, 62_000];
  const { folder, paths, contents } = await givenFiles(sizes);
  const asked = [join(folder, 'missing'), folder, ...paths];
  const [missing, notFile, ...found] = await Promise.all(asked.map((path) => reader.read(path)));
  expect(trips).toHaveBeenCalledTimes(1);
  // The next batch writes over the shared memory.
  await reader.read(paths[4]);
  expect([missing, notFile]).toEqual([null, null]);
  expect(sameOrNull(found, contents)).toEqual([true, true, null, true, true, true]);
});

test.each([
  { bound: 'files', size: 1000, taken: 64 },
  { bound: 'bytes', size: SMALL_FILE_BYTES, taken: 16 },
])('a batch is bounded in $bound', async ({ size, taken }) => {
  const { reader } = await givenBusyReader();
  const { paths, contents } = await givenFiles(Array.from({ length: 70 }, (_, n) => size - n));
  const found = await Promise.all(paths.map((path) => reader.read(path)));
  expect(sameOrNull(found, contents)).toEqual(paths.map((_, index) => index < taken || null));
});

describeWith(['mkfifo'], 'a file that is slow to open', () => {
  test('keeps no other read waiting, and its late bytes go to nobody', async () => {
    const { reader, thread, trips, folder, path, content } = await givenBusyReader();
    const slow = join(folder, 'slow');
    execFileSync('mkfifo', [slow]);
    const sent = [reader.read(path), reader.read(slow)];
    await new Promise(setImmediate);
    const waiting = reader.read(path);
    vi.advanceTimersByTime(LATE_MS);
    await new Promise(setImmediate);
    const found = await Promise.all([...sent, waiting, reader.read(path)]);
    await Promise.all([once(thread, 'message'), writeFile(slow, '')]);
    expect(found).toEqual([null, null, null, null]);
    expect(trips).toHaveBeenCalledTimes(1);
    expect(await reader.read(path)).toEqual(content);
  });
});

test('a batch that was read in time is not given up after a busy event loop', async () => {
  const { reader, path, content } = await givenBusyReader();
  const late = vi.spyOn(globalThis, 'setImmediate').mockImplementationOnce(() => undefined);
  onTestFinished(() => late.mockRestore());
  const first = reader.read(path);
  await new Promise(process.nextTick);
  vi.advanceTimersByTime(LATE_MS);
  expect(await first).toEqual(content);

  // What the timer put off does not touch the next batch.
  const second = reader.read(path);
  await new Promise(process.nextTick);
  late.mock.calls[0][0]();
  expect(await second).toEqual(content);
});

test('slow batches in a row leave the next reads to the pool, and a quick one ends that', async () => {
  const { reader, disk, path } = await givenBusyReader();
  disk.ms = 1;
  async function restBeforeBatch() {
    let count = 0;
    while (count <= RESTS_FOR_READS && !(await reader.read(path))) count++;
    return count;
  }
  for (let batch = 0; batch < SLOW_BATCHES; batch++) expect(await restBeforeBatch()).toBe(0);
  expect(await restBeforeBatch()).toBe(RESTS_FOR_READS);
  disk.ms = 0;
  expect(await restBeforeBatch()).toBe(RESTS_FOR_READS);
  disk.ms = 1;
  expect([await restBeforeBatch(), await restBeforeBatch()]).toEqual([0, 0]);
});

test('an idle thread ends, and as many reads start the next', async () => {
  const { thread, readsUntilThread } = await givenBusyReader();
  vi.advanceTimersByTime(IDLE_MS);
  await once(thread, 'exit');
  expect(await readsUntilThread()).toBe(STARTS_AFTER_READS);
});

test('a thread that dies leaves its files to the plain way', async () => {
  const { reader, thread, trips, path, readsUntilThread } = await givenBusyReader();
  trips.mockImplementationOnce(() => void thread.terminate());
  expect(await reader.read(path)).toBeNull();
  expect(await readsUntilThread()).toBe(STARTS_AFTER_READS);
});

test('a thread that throws ends nothing else', async () => {
  const { reader, thread, trips, path, readsUntilThread } = await givenBusyReader();
  trips.mockImplementationOnce(() => thread.postMessage('no list of paths', []));
  expect(await reader.read(path)).toBeNull();
  expect(await readsUntilThread()).toBe(STARTS_AFTER_READS);
});

test('a command gets its last file, and does not wait for the idle thread', async () => {
  const { paths } = await givenFiles([100]);
  const module = packageFile('dist/platform/storage/batched-reads.js').href;
  const script = `
    import { BatchedReads } from '${module}';
    const reader = new BatchedReads(1000);
    let content;
    while (!(content = await reader.read(process.argv[1]))) await new Promise(setImmediate);
    console.log((await reader.read(process.argv[1]) ?? content).length);`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script, paths[0]], {
    timeout: IDLE_MS / 2,
  });
  expect(String(output)).toBe('100\n');
});

test('a store gives the same bytes whichever way it reads', async () => {
  const sizes = Array.from({ length: 20 }, (_, index) => 1 + index * 3000);
  const { folder, contents } = await givenFiles(sizes);
  const storage = await openLocalStorage(folder);
  const answers = vi.spyOn(BatchedReads.prototype, 'read');
  onTestFinished(() => answers.mockRestore());
  givenDisk();
  const fromThread = () => answers.mock.settledResults.filter(({ value }) => value).length;
  for (let round = 0; round < 5000 && fromThread() < 100; round++) {
    const found = await Promise.all(
      [...sizes, 1].map((size, index) => storage.readSmall(`${index}.jpg`, size)),
    );
    expect(sameOrNull(found, contents)).toEqual([...sizes.map(() => true), null]);
    const misfits = await Promise.all(
      [-1, 1].map((by) => storage.readSmall('1.jpg', sizes[1] + by)),
    );
    expect(misfits.map((file) => file?.length)).toEqual([sizes[1], sizes[1]]);
  }
  expect(fromThread()).toBeGreaterThanOrEqual(100);
});
