// A job whose time was set by a clock that was a year ahead would wait for a year. It is known by
// waiting for longer than any job of its kind can.
import type { Database, SqlTime } from '../db/database.js';
import { sql } from '../db/sql.js';
import { CLOCK_SKEW_MS, isTooFarAhead } from '../runtime/clock.js';
import type { Kind } from './kinds.js';
import { jobsReader } from './reader.js';
import { fromNow, LEASE_MS, RENEW_EVERY_MS } from './store.js';

/** Another server may be running the job, and gets the time to renew its lease. */
const GRACE_MS = RENEW_EVERY_MS + 2000;

function longestWaitMs(kind: Kind, failures: number): number {
  return Math.max(LEASE_MS, failures > 0 ? kind.backOffMs(failures) : kind.maxDelayMs);
}

function newWaitMs(kind: Kind, failures: number): number {
  if (kind.everyMs) return 0;
  // A job that has not failed may have been meant to wait, and must not run early.
  return Math.max(GRACE_MS, failures > 0 ? 0 : kind.maxDelayMs);
}

/** Gives the number of jobs that it moved. It writes only if there are any. */
export async function rescheduleStranded(db: Database, kinds: Kind[]): Promise<number> {
  const reader = await jobsReader(db);
  const groups = await reader.rows<[kind: string, failures: number, last: SqlTime]>(sql`
    SELECT kind, attempts, max(run_at) FROM jobs
    WHERE run_at > ${fromNow(LEASE_MS + CLOCK_SKEW_MS)} GROUP BY kind, attempts`);
  let moved = 0;
  for (const [name, failures, last] of groups) {
    const kind = kinds.find((each) => each.name === name);
    if (!kind || !isTooFarAhead(last, longestWaitMs(kind, failures))) continue;
    moved += await db.writeSql((tx) =>
      tx.run(sql`UPDATE jobs SET run_at = ${fromNow(newWaitMs(kind, failures))}
        WHERE kind = ${name} AND attempts = ${failures}
          AND run_at > ${fromNow(longestWaitMs(kind, failures) + CLOCK_SKEW_MS)}`),
    );
  }
  return moved;
}
