// A long transaction and a long queue of jobs leave the event loop to others.
import { expect, test, vi } from 'vitest';
import { sql } from '../../src/platform/db/sql.js';
import { FEW_JOBS } from '../../src/platform/jobs/reader.js';
import { dueKinds, takeNextJob } from '../../src/platform/jobs/store.js';
import { rescheduleStranded } from '../../src/platform/jobs/stranded.js';
import { SLICE_MS } from '../../src/platform/runtime/time-slice.js';
import { range } from '../board/support.js';
import { afterAllTests, startTestApp } from '../support/app.js';
import { turnCounter } from './watch.js';

const app = await startTestApp({}, afterAllTests());
const { db } = app;
await app.platform.jobs.stop();

function useUpSlice() {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, SLICE_MS + 1);
}

const addFact = (name: string) => sql`INSERT INTO facts (name, value) VALUES (${name}, '')`;
const facts = (like: string) => db.rows(sql`SELECT name FROM facts WHERE name LIKE ${like}`);

test('a transaction that has used up its slice lets the event loop turn, and stays one', async () => {
  const turn = turnCounter();
  const turns = new Set<number>();
  await db.writeSql(async (tx) => {
    for (const n of range(5)) {
      useUpSlice();
      await tx.run(addFact(`slice ${n}`));
      turns.add(turn());
      expect(await facts('slice %')).toEqual([]);
    }
  });
  expect(turns.size).toBe(5);
  expect(await facts('slice %')).toHaveLength(5);
});

test('a statement that waits for the next slice does not outlive its transaction', async () => {
  let late!: Promise<unknown>;
  const failing = db.writeSql(async (tx) => {
    useUpSlice();
    late = tx.run(addFact('late')).catch((error: Error) => error.message);
    throw new Error('Rolled back.');
  });
  await expect(failing).rejects.toThrow('Rolled back.');
  expect(await late).toBe('The transaction has ended.');
  expect(await facts('late')).toEqual([]);
});

test('a long queue of jobs is searched off the main thread, and a short one on it', async () => {
  const slowReader = vi.spyOn(db, 'slowReader');
  const add = (kinds: string[]) =>
    db.writeSql((tx) =>
      app.platform.jobs.addAll(
        tx,
        kinds.map((kind) => ({ kind })),
      ),
    );
  async function search() {
    await add(['rare']);
    expect(await dueKinds(db)).toContain('rare');
    expect(await takeNextJob(db, 'rare')).toBeDefined();
    await rescheduleStranded(db, []);
    await app.platform.jobs.backlog();
    return slowReader.mock.calls.length;
  }
  expect(await search()).toBe(0);
  await add(range(FEW_JOBS).map(() => 'common'));
  expect(await search()).toBe(4);
});
