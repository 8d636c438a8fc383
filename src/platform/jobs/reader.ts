import type { Database, SqlReader } from '../db/database.js';
import { sql } from '../db/sql.js';

/** So many jobs are looked through at once. One deleted account or one outage can leave far more. */
export const FEW_JOBS = 1000;

/** For a statement that may read every job. An idle server starts no thread for it. */
export async function jobsReader(db: Database): Promise<SqlReader> {
  const [oneTooMany] = await db.rows(sql`SELECT id FROM jobs LIMIT 1 OFFSET ${FEW_JOBS}`);
  return oneTooMany ? db.slowReader({ caller: 'jobs', hasLeft: () => false }) : db;
}
