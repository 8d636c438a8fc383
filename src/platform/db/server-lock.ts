import type { Config } from '../config/config.js';
import { errorCode } from '../error-code.js';
import { OperatorError } from '../operator-error.js';
import { usesPostgres } from './open-database.js';

/**
 * Keeps a second server off a SQLite file: the two would not share live updates or rate limits.
 * The system drops the lock when the process dies. Returns the function that drops it sooner.
 */
export async function takeServerLock(config: Config): Promise<() => void> {
  if (usesPostgres(config)) return () => undefined;
  const [{ default: Sqlite }, { sqlitePath }] = await Promise.all([
    import('better-sqlite3'),
    import('./sqlite.js'),
  ]);
  const lock = new Sqlite(`${sqlitePath(config)}.lock`, { timeout: 0 });
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if (errorCode(error) !== 'SQLITE_BUSY') throw error;
    throw new OperatorError(
      `Another Shoebox server is using ${sqlitePath(config)}. Stop it, or move to PostgreSQL to run several.`,
    );
  }
  return () => void lock.close();
}
