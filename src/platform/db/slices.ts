// Work that grows with the board goes in slices: short transactions, with a pause after each.
import { setImmediate } from 'node:timers/promises';
import type { Database, SqlReader, SqlTransaction, Transaction } from './database.js';
import { MODELS, quoted, referencesTo, type ModelName, type Table } from './models.js';
import { limitTo, sql, type Sql } from './sql.js';

/** The most rows of one table that a slice deletes or changes. */
export const SLICE_ROWS = 500;

/** Two of the longest descriptions. Folding, indexing and finding mentions all go by length. */
const SLICE_CHARACTERS = 20_000;

/** Gives the items a few at a time, and lets the event loop turn between. A long one comes alone. */
export async function* slicesOfTexts<Item>(
  items: Item[],
  lengthOf: (item: Item) => number,
): AsyncGenerator<Item[]> {
  let slice: Item[] = [];
  let characters = 0;
  for (const item of items) {
    const length = lengthOf(item);
    if (slice.length > 0 && characters + length > SLICE_CHARACTERS) {
      yield slice;
      await setImmediate();
      [slice, characters] = [[], 0];
    }
    slice.push(item);
    characters += length;
  }
  if (slice.length > 0) yield slice;
}

/** Runs `slice` in one transaction after another, for as long as it finds work and returns true. */
export async function inSlices(
  db: Database,
  slice: (tx: Transaction) => Promise<boolean>,
): Promise<void> {
  for (let isMoreLeft = true; isMoreLeft;) {
    isMoreLeft = await db.write(async (tx) => {
      // Under a LIMIT, PostgreSQL likes to scan from the start, past more rows with every slice.
      if (tx.dialect.name === 'postgresql') await tx.run(sql`SET LOCAL enable_seqscan = off`);
      return slice(tx);
    });
    // On SQLite a short transaction never waits, so other requests get their turn here.
    await setImmediate();
  }
}

/** Narrows a condition to one slice of the rows that meet it. */
export function sliceOf({ dialect }: SqlReader, table: Table, where: Sql, limit = SLICE_ROWS): Sql {
  const key = quoted(...table.key);
  // The lock makes PostgreSQL check the condition again on a row that has just changed.
  return sql`(${key}) IN (SELECT ${key} FROM ${quoted(table.name)} WHERE ${where}
    ${limitTo(limit)} ${dialect.forUpdate})`;
}

/** For a table that nothing refers to. */
export function deleteInSlices(db: Database, model: ModelName, where: Sql): Promise<void> {
  const table = MODELS[model];
  const statement = sql`DELETE FROM ${quoted(table.name)} WHERE ${sliceOf(db, table, where)}`;
  return inSlices(db, async (tx) => (await tx.run(statement)) === SLICE_ROWS);
}

/**
 * Does a slice of what deleting these rows would cascade to, however much that is.
 * True if more may be left, and the rows should not be deleted yet.
 */
export async function cascadeSome(
  tx: SqlTransaction,
  model: ModelName,
  ids: number[],
  except: readonly Table[] = [],
): Promise<boolean> {
  let room = SLICE_ROWS;
  for (const { from, column, onDelete } of referencesTo(model)) {
    if (onDelete === 'Restrict' || except.includes(from)) continue;
    const rows = sliceOf(tx, from, tx.dialect.isOneOf(quoted(column), ids), room);
    room -= await tx.run(
      onDelete === 'Cascade'
        ? sql`DELETE FROM ${quoted(from.name)} WHERE ${rows}`
        : sql`UPDATE ${quoted(from.name)} SET ${quoted(column)} = NULL WHERE ${rows}`,
    );
    if (room === 0) return true;
  }
  return false;
}
