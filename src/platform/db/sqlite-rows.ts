// better-sqlite3 fills a row's array one cell at a time, which on Node.js 20 costs more than finding
// the row did. The arguments of a function cross into JavaScript at once, so an aggregate gathers them.
import type Sqlite from 'better-sqlite3';

/** Runs a statement with these values, and gives its rows as arrays. */
export type Query = (values: unknown[]) => unknown[][];

/** Gives the connection its aggregate, and returns the way to prepare a query on it. */
export function queriesOn(handle: Sqlite.Database): (text: string) => Query {
  let gathered: unknown[][] = [];
  handle.aggregate('gather_rows', {
    varargs: true,
    directOnly: true,
    step: (_nothing: unknown, ...row: unknown[]) => void gathered.push(row),
  });
  return (text) => {
    if (!/^\s*SELECT\b/.test(text)) {
      const plain = handle.prepare<unknown[], unknown[]>(text).raw();
      return (values) => plain.all(values);
    }
    const columns = handle
      .prepare(text)
      .columns()
      .map((_, index) => `c${index}`);
    // SQLite keeps the ORDER BY of a subquery that feeds an aggregate of ours.
    const gathering = handle.prepare(
      `WITH asked_for (${columns.join()}) AS (${text}) SELECT gather_rows(${columns.join()}) FROM asked_for`,
    );
    return (values) => {
      try {
        gathering.run(values);
        return gathered;
      } finally {
        gathered = [];
      }
    };
  };
}
