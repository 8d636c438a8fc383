import { onTestFinished, vi } from 'vitest';
import type { SqlReader } from '../../src/platform/db/database.js';
import type { Sql } from '../../src/platform/db/sql.js';
import type { TestApp } from '../support/app.js';

/** For each statement from now on, how many such rows it gives. */
export function watchRows({ db }: TestApp, isCounted: (row: unknown[]) => boolean) {
  const counts: number[] = [];
  const watching = (rows: SqlReader['rows']) => async (statement: Sql) => {
    const found = await rows(statement);
    counts.push(found.filter(isCounted).length);
    return found as never;
  };
  const [rows, slowReader] = [db.rows.bind(db), db.slowReader.bind(db)];
  vi.spyOn(db, 'rows').mockImplementation(watching(rows));
  vi.spyOn(db, 'slowReader').mockImplementation((requester) => {
    const reader = slowReader(requester);
    return { ...reader, rows: watching(reader.rows.bind(reader)) };
  });
  onTestFinished(() => void vi.restoreAllMocks());
  return counts;
}

/** Counts the rounds of the event loop. */
export function turnCounter() {
  let turns = 0;
  let next = setImmediate(function count() {
    turns += 1;
    next = setImmediate(count);
  });
  onTestFinished(() => clearImmediate(next));
  return () => turns;
}

/** Gives the most times that `note` was called in one round of the event loop. */
export function mostInARound() {
  const turn = turnCounter();
  const counts = new Map<number, number>();
  return {
    note: () => void counts.set(turn(), (counts.get(turn()) ?? 0) + 1),
    most: () => Math.max(...counts.values()),
  };
}
