// The statements on the `jobs` table. `run_at` is when a server may next take the job.
import type { Database } from '../db/database.js';
import { textAt, type Dialect } from '../db/dialect.js';
import { sql, type Sql } from '../db/sql.js';
import { givenUpKind, type Kind } from './kinds.js';
import { jobsReader } from './reader.js';

export interface NewJob {
  kind: string;
  /** Anything that JSON can hold. It is stored in the clear. */
  payload?: unknown;
  /** At most its kind's `maxDelayMs` ahead. */
  runAt?: Date;
  /** While a job with this key waits, another is not added. */
  key?: string;
}

export type TakenJob = [id: number, payload: string, failures: number];

/** A taken job is left alone for this long, which its server renews while it works. */
export const LEASE_MS = 30_000;
export const RENEW_EVERY_MS = LEASE_MS / 3;

export const fromNow = (ms: number): Date => new Date(Date.now() + ms);

export function insertJobs({ rowsOf, timeAt }: Dialect, jobs: readonly NewJob[]): Sql {
  const cells = jobs.map(({ kind, payload = null, runAt = new Date(), key = null }) => [
    kind,
    JSON.stringify(payload),
    key,
    runAt.getTime(),
  ]);
  // Without a WHERE, SQLite would read the ON as that of a join.
  return sql`INSERT INTO jobs (kind, payload, key, run_at)
    SELECT ${textAt(0)}, ${textAt(1)}, ${textAt(2)}, ${timeAt(3)} FROM ${rowsOf(cells)} WHERE TRUE
    ON CONFLICT (key) DO NOTHING`;
}

export function postponeJob(id: number, ms: number, failures: number): Sql {
  return sql`UPDATE jobs SET run_at = ${fromNow(ms)}, attempts = ${failures} WHERE id = ${id}`;
}

export function deleteJob(id: number): Sql {
  return sql`DELETE FROM jobs WHERE id = ${id}`;
}

/** Frees its key, so that the same work can be asked for again. */
export function giveUpJob(id: number, kind: Kind): Sql {
  const { name, maxDelayMs } = givenUpKind(kind);
  return sql`UPDATE jobs SET kind = ${name}, key = NULL, attempts = 0, run_at = ${fromNow(maxDelayMs)}
    WHERE id = ${id}`;
}

export async function dueKinds(db: Database): Promise<string[]> {
  const reader = await jobsReader(db);
  const rows = await reader.rows<[kind: string]>(
    sql`SELECT DISTINCT kind FROM jobs WHERE run_at <= ${new Date()}`,
  );
  return rows.flat();
}

/** Of servers that try for the same job, one gets it. The others try for the next. */
export async function takeNextJob(db: Database, kind: string): Promise<TakenJob | undefined> {
  const reader = await jobsReader(db);
  for (;;) {
    const [due] = await reader.rows<[id: number]>(sql`SELECT id FROM jobs
      WHERE kind = ${kind} AND run_at <= ${new Date()} ORDER BY run_at, id LIMIT 1`);
    if (!due) return undefined;
    const [taken] = await db.writeSql((tx) =>
      tx.rows<TakenJob>(sql`UPDATE jobs SET run_at = ${fromNow(LEASE_MS)}
        WHERE id = ${due[0]} AND run_at <= ${new Date()} RETURNING id, payload, attempts`),
    );
    if (taken) return taken;
  }
}
