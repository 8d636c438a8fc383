import type { Database, SqlTime } from '../db/database.js';
import { sql } from '../db/sql.js';
import { givenUpKind, type Kind } from './kinds.js';
import { jobsReader } from './reader.js';

export interface Backlog {
  kind: string;
  /** Jobs whose time has come, and that no server has taken. */
  due: number;
  /** How long the first of those has waited. */
  lateMs: number;
  /** Jobs that have failed, and will run again. */
  failing: number;
  /** Jobs that failed too often in the last week, and will not run again. */
  givenUp: number;
}

type Row = [kind: string, due: number, first: SqlTime, failing: number, all: number];

export async function readBacklog(db: Database, kinds: Kind[]): Promise<Backlog[]> {
  const reader = await jobsReader(db);
  const now = new Date();
  const rows = await reader.rows<Row>(sql`
    SELECT kind, count(*) FILTER (WHERE run_at <= ${now}), min(run_at),
      count(*) FILTER (WHERE attempts > 0), count(*)
    FROM jobs GROUP BY kind`);
  const rowOf = ({ name }: Kind): Row =>
    rows.find(([kind]) => kind === name) ?? [name, 0, Infinity, 0, 0];
  return kinds.map((kind) => {
    const [name, due, first, failing] = rowOf(kind);
    const [, , , , givenUp] = rowOf(givenUpKind(kind));
    return { kind: name, due, lateMs: Math.max(0, now.getTime() - first), failing, givenUp };
  });
}
