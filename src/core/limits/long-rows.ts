// How long a text is shows only once it is read. So a statement for many rows gives the short texts
// alone, and the rows with long ones are read again, a few at a time.
import PQueue from 'p-queue';
import type { Config } from '../../platform/config/config.js';
import { Sql } from '../../platform/db/sql.js';
import { oncePer, type Ctx } from '../request/context.js';
import { groupBy } from '../request/loader.js';
import { callerOf } from './rate-limits.js';
import { inTurn } from './turns.js';

/** So many rows are read at once, however long they are. */
export const MOST_READ_WHOLE = 2;
export const SHORT_BYTES = 1000;
export const LONG_PER_SLICE = 10;

/** Stands for a long text. A stored one is trimmed. */
export const UNREAD = ' ';

export function unlessLong(column: string): Sql {
  return new Sql(
    `CASE WHEN octet_length(${column}) > ${SHORT_BYTES} THEN '${UNREAD}' ELSE ${column} END`,
  );
}

/** Gives a row as it is whole, or null if it has gone since it was first read. */
type WholeOf<Row> = (row: Row) => Row | null;

const asItIs = <Row>(row: Row): Row => row;

const queuesOf = oncePer((_config: Config) => new Map<string, PQueue>());
const holdingLongRows = new WeakSet<Ctx>();

/**
 * A caller's lists are completed one after another, and a request that has had one goes first. So it
 * is answered, and lets its rows go, before the next request reads any.
 */
async function inCallersOrder(ctx: Ctx, read: () => Promise<void>): Promise<void> {
  const [queues, caller] = [queuesOf(ctx.config), callerOf(ctx)];
  let queue = queues.get(caller);
  if (!queue) {
    queue = new PQueue({ concurrency: 1 }).on('idle', () => void queues.delete(caller));
    queues.set(caller, queue);
  }
  await queue.add(read, { priority: Number(holdingLongRows.has(ctx)) });
  holdingLongRows.add(ctx);
}

/** Rows as a statement found them. Pass each through `wholeOf` before it is shown. */
export interface Found<Row> {
  rows: Row[];
  wholeOf: WholeOf<Row>;
}

/** Reads the long ones of these rows again, in slices. */
export async function readLongRows<Row extends { id: number }>(
  ctx: Ctx,
  rows: Row[],
  isLong: (row: Row) => boolean,
  readWhole: (ids: number[]) => Promise<Row[]>,
): Promise<Found<Row>> {
  const ids = rows.filter(isLong).map(({ id }) => id);
  if (ids.length === 0) return { rows, wholeOf: asItIs };
  const long = new Map<number, Row | null>(ids.map((id) => [id, null]));
  await inCallersOrder(ctx, async () => {
    for (let at = 0; at < ids.length; at += LONG_PER_SLICE) {
      const slice = await inTurn(ctx, () => readWhole(ids.slice(at, at + LONG_PER_SLICE)));
      for (const row of slice) long.set(row.id, row);
    }
  });
  return { rows, wholeOf: (row) => (long.has(row.id) ? (long.get(row.id) ?? null) : row) };
}

export function wholeRows<Row>({ rows, wholeOf }: Found<Row>): Row[] {
  return rows.map(wholeOf).filter((row) => row !== null);
}

/** For `childPages`. A row that has gone keeps its place, so that its page knows whether more follow. */
export function wholeByParent<Row>(
  { rows, wholeOf }: Found<Row>,
  parentOf: (row: Row) => number,
): Map<number, (Row | null)[]> {
  const groups = groupBy(rows, parentOf);
  if (wholeOf === asItIs) return groups;
  return new Map(Array.from(groups, ([id, group]) => [id, group.map(wholeOf)]));
}
