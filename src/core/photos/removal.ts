// Files leave storage by a job, so that a crash at any point leaves none behind for good.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Reader, SqlReader, SqlTransaction } from '../../platform/db/database.js';
import { sql } from '../../platform/db/sql.js';
import type { Platform } from '../../platform/platform.js';

export const REMOVE_FILES = 'remove-files';
/** Starts the name of each hold in `facts`. Holds belong to a running command, not in a backup. */
export const REMOVAL_HOLD = 'removal-hold:';

const HOLD_MS = 120_000;
const RECHECK_HOLD_MS = 5000;

const keyList = z.array(z.string());

/** A job that stands ready to remove the files of an upload, in case it never commits. */
export interface Reservation {
  key: string;
  runAt: Date;
}

export function queueRemoval(
  { jobs }: Platform,
  tx: SqlTransaction,
  keys: string[],
  when: Partial<Reservation> = {},
): Promise<void> {
  return jobs.add(tx, { kind: REMOVE_FILES, payload: keys, ...when });
}

/** False if the job is gone or has been taken, which changes its time. */
export async function cancelRemoval(tx: SqlTransaction, job: Reservation): Promise<boolean> {
  return (await tx.run(sql`DELETE FROM jobs WHERE key = ${job.key} AND run_at = ${job.runAt}`)) > 0;
}

export async function isHeld(db: Reader): Promise<boolean> {
  const holds = await db.models.fact.findMany({ where: { name: { startsWith: REMOVAL_HOLD } } });
  return holds.some(({ value }) => Number(value) > Date.now());
}

/** The keys of every photo that has one of these. */
export async function keysWithRows(db: SqlReader, keys: string[]): Promise<Set<string>> {
  const { isOneOf } = db.dialect;
  const rows = await db.rows<string[]>(sql`SELECT original_key, detail_key, thumbnail_key
    FROM photos WHERE ${isOneOf(sql`original_key`, keys)} OR ${isOneOf(sql`detail_key`, keys)}
      OR ${isOneOf(sql`thumbnail_key`, keys)}`);
  return new Set(rows.flat());
}

export async function runRemoval(platform: Platform, payload: unknown): Promise<void> {
  const { db, storage } = platform;
  const keys = keyList.parse(payload);
  if (await isHeld(db)) {
    const runAt = new Date(Date.now() + RECHECK_HOLD_MS);
    return db.writeSql((tx) => queueRemoval(platform, tx, keys, { runAt }));
  }
  const inUse = await keysWithRows(db, keys);
  for (const key of keys) if (!inUse.has(key)) await storage.remove(key);
}

/** The keys whose upload or removal is under way. Such a file needs no row. */
export async function keysUnderWay(db: Reader): Promise<Set<string>> {
  const jobs = await db.rows<[payload: string]>(
    sql`SELECT payload FROM jobs WHERE kind = ${REMOVE_FILES}`,
  );
  return new Set(jobs.flatMap(([payload]) => keyList.parse(JSON.parse(payload))));
}

/**
 * While `work` runs, no server removes the files of a photo that is deleted after it starts.
 * The hold is renewed meanwhile, and lapses soon if this process is killed.
 */
export async function withRemovalsHeld<Result>(
  { db, log }: Pick<Platform, 'db' | 'log'>,
  work: () => Promise<Result>,
): Promise<Result> {
  const name = REMOVAL_HOLD + randomUUID();
  const until = (): string => String(Date.now() + HOLD_MS);
  const warn = (err: unknown): void => log.warn({ err }, 'could not update the hold on removals');
  await db.write((tx) => tx.models.fact.create({ data: { name, value: until() } }));
  const renewal = setInterval(() => {
    db.writeSql((tx) =>
      tx.run(sql`UPDATE facts SET value = ${until()} WHERE name = ${name}`),
    ).catch(warn);
  }, HOLD_MS / 6);
  try {
    return await work();
  } finally {
    clearInterval(renewal);
    await db.writeSql((tx) => tx.run(sql`DELETE FROM facts WHERE name = ${name}`)).catch(warn);
  }
}
