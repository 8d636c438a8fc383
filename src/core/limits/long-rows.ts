// How long a text is shows only once it is read. So a statement for many rows gives the short texts
// alone, and the rows with long ones are read again, a few at a time.
import { oncePer, type Ctx } from '../request/context.js';
import { groupBy } from '../request/loader.js';
import { inTurn } from './turns.js';

/** So many rows are read at once, however long they are. The largest page fits. */
export const MOST_READ_WHOLE = 101;
export const SHORT_BYTES = 1000;
export const LONG_PER_SLICE = 10;

type ReadWhole<Row> = (ids: number[]) => Promise<Row[]>;

/** A request completes one list after another, so that it can use each and let it go. */
const lastOf = oncePer((_ctx: Ctx): { done: Promise<unknown> } => ({ done: Promise.resolve() }));

/** Gives a row as it is whole, or null if it has gone since it was first read. */
export type WholeOf<Row> = (row: Row) => Row | null;

/** Reads the rows with these ids again, in slices. */
export async function readLongRows<Row extends { id: number }>(
  ctx: Ctx,
  longIds: number[],
  readWhole: ReadWhole<Row>,
): Promise<WholeOf<Row>> {
  const long = new Map<number, Row | null>(longIds.map((id) => [id, null]));
  async function readAll(): Promise<void> {
    for (let at = 0; at < longIds.length; at += LONG_PER_SLICE) {
      const slice = await inTurn(ctx, () => readWhole(longIds.slice(at, at + LONG_PER_SLICE)));
      for (const row of slice) long.set(row.id, row);
    }
  }
  if (longIds.length > 0) {
    const last = lastOf(ctx);
    const read = last.done.then(readAll);
    last.done = read.catch(() => undefined);
    await read;
  }
  return (row) => (long.has(row.id) ? (long.get(row.id) ?? null) : row);
}

/** For `childPages`. A row that has gone keeps its place, so that its page knows whether more follow. */
export function wholeByParent<Row>(
  rows: Row[],
  parentOf: (row: Row) => number,
  wholeOf: WholeOf<Row>,
): Map<number, (Row | null)[]> {
  return new Map(Array.from(groupBy(rows, parentOf), ([id, group]) => [id, group.map(wholeOf)]));
}
