// How long a text is shows only once it is read. So a statement for many rows gives the short texts
// alone, and the rows with long ones are read again, a few at a time.
import { oncePer, type Ctx } from '../request/context.js';
import { inTurn } from './turns.js';

/** So many rows are read at once, however long they are. The largest page fits. */
export const MOST_READ_WHOLE = 101;
export const SHORT_BYTES = 1000;
export const LONG_PER_SLICE = 10;

type ReadWhole<Row> = (ids: number[]) => Promise<Row[]>;

/** A request completes one list after another, so that it can use each and let it go. */
const lastOf = oncePer((_ctx: Ctx): { done: Promise<unknown> } => ({ done: Promise.resolve() }));

/** Reads the rows with these ids again, in slices, and puts them in their places. One that has gone is dropped. */
export async function withLongRows<Row extends { id: number }>(
  ctx: Ctx,
  rows: Row[],
  longIds: number[],
  readWhole: ReadWhole<Row>,
): Promise<Row[]> {
  if (longIds.length === 0) return rows;
  async function complete(): Promise<Row[]> {
    const long = new Map<number, Row | []>(longIds.map((id) => [id, []]));
    for (let at = 0; at < longIds.length; at += LONG_PER_SLICE) {
      const slice = await inTurn(ctx, () => readWhole(longIds.slice(at, at + LONG_PER_SLICE)));
      for (const row of slice) long.set(row.id, row);
    }
    return rows.flatMap((row) => long.get(row.id) ?? row);
  }
  const last = lastOf(ctx);
  const completed = last.done.then(complete);
  last.done = completed.then(Boolean, Boolean);
  return completed;
}
