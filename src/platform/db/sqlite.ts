// One read-only connection and one writer. Sharing a connection would let a plain query join
// another request's transaction, and vanish with its rollback.
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type Sqlite from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import PQueue from 'p-queue';
import type { Logger } from 'pino';
import { PrismaClient } from '../../generated/sqlite/client.js';
import type { Config } from '../config/config.js';
import { errorCode } from '../errors/error-code.js';
import { OutOfRoom, Unavailable } from '../errors/unavailable.js';
import { hasRoom } from '../storage/disk-room.js';
import { makeFolder } from '../storage/sync.js';
import { sqliteDialect } from './dialect.js';
import type { Connection, Driver, Mode } from './driver.js';
import type { SqlValue } from './sql.js';
import { sqliteAdapter } from './sqlite-adapter.js';
import { openSqliteFile } from './sqlite-library.js';
import {
  isOutOfRoom,
  openReadOnly,
  openWritable,
  SCRATCH_IN_MEMORY,
  SCRATCH_ON_DISK,
  type Handles,
} from './sqlite-handles.js';
import { queriesOn } from './sqlite-rows.js';
import { SqliteThreads } from './sqlite-threads.js';

export function sqlitePath({ databaseUrl, dataDir }: Config): string {
  return databaseUrl ? resolve(databaseUrl.replace(/^file:/, '')) : resolve(dataDir, 'shoebox.db');
}

function toSqlite(value: SqlValue): string | number | bigint | null {
  if (typeof value === 'string' || value === null) return value;
  // The driver binds every number as a float, which some comparisons and LIMIT do not take.
  const number = Number(value);
  return Number.isInteger(number) ? BigInt(number) : number;
}

const NO_ROOM = 'The server has run out of disk space.';

function asOutage(error: unknown): unknown {
  const cause = error instanceof Error && error.cause ? error.cause : error;
  const code = errorCode(error) ?? '';
  if (isOutOfRoom(error)) return new OutOfRoom(NO_ROOM, error);
  return /^SQLITE_(BUSY|IOERR)/.test(code)
    ? new Unavailable('The database is not answering.', { cause })
    : error;
}

interface SqliteConnection extends Connection {
  native: { prepare: (text: string) => Sqlite.Statement };
}

function connect(handle: Sqlite.Database, log: Logger): SqliteConnection {
  /** Keeps what `prepare` makes of the statements that were used last. */
  function cached<Prepared extends object>(
    prepare: (text: string) => Prepared,
  ): (text: string) => Prepared {
    const statements = new LRUCache<string, Prepared>({ max: 300 });
    return (text) => {
      log.trace({ sql: text }, 'statement');
      let statement = statements.get(text);
      if (!statement) statements.set(text, (statement = prepare(text)));
      return statement;
    };
  }
  const query = cached(queriesOn(handle));
  const command = cached((text) => handle.prepare(text));
  return {
    rows: async ({ text, values }) => query(text)(values.map(toSqlite)),
    run: async ({ text, values }) => command(text).run(values.map(toSqlite)).changes,
    script: async (text) => void handle.exec(text),
    native: {
      prepare(text: string): Sqlite.Statement {
        log.trace({ sql: text }, 'statement');
        return handle.prepare(text).safeIntegers();
      },
    },
  };
}

/** Waits for another process's lock. SQLite's own busy timeout would stop the event loop. */
async function whenUnlocked<Result>(timeoutMs: number, attempt: () => Result): Promise<Result> {
  const deadline = performance.now() + timeoutMs;
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (!errorCode(error)?.startsWith('SQLITE_BUSY') || performance.now() > deadline) throw error;
      await sleep(2);
    }
  }
}

async function transact<Result>(
  handle: Sqlite.Database,
  begin: () => Promise<void>,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    await begin();
    const result = await work();
    handle.exec('COMMIT');
    return result;
  } catch (error) {
    if (handle.inTransaction) handle.exec('ROLLBACK');
    throw asOutage(error);
  }
}

const LONG_WAIT_MS = 10 * 60_000;
/** The least that a -shm file takes. */
const SHM_BYTES = 32 * 1024;

type Work<Result> = (connection: Connection) => Promise<Result>;

interface Opened extends Handles {
  reader: SqliteConnection;
  writer: SqliteConnection | null;
}

export async function openSqlite(config: Config, log: Logger): Promise<Driver> {
  const path = sqlitePath(config);
  await makeFolder(dirname(path), 0o700);
  const use = (handles: Handles): Opened => ({
    ...handles,
    reader: connect(handles.read, log),
    writer: handles.write && connect(handles.write, log),
  });
  let opened = use(
    await whenUnlocked(LONG_WAIT_MS, () => openWritable(path)).catch((err: unknown) => {
      if (!isOutOfRoom(err)) throw err;
      log.warn({ err }, 'the disk is full, so the database is read-only until there is room');
      return openReadOnly(path);
    }),
  );
  let threads = Promise.resolve(new SqliteThreads(opened.name));
  const writes = new PQueue({ concurrency: 1 });
  let snapshots = 0;
  let hasRefusedWrite = !opened.write;

  function reopen(): void {
    if (snapshots > 0) return;
    opened.read.close();
    try {
      opened = use(openWritable(path));
    } catch {
      opened = use(openReadOnly(path));
    }
  }

  /** A process's connections share one -shm file, so all read-only ones must close first. */
  async function tryForWriting(): Promise<void> {
    if (snapshots > 0 || !(await hasRoom(dirname(path), SHM_BYTES))) return;
    const reopened = threads.then((old) => old.closeWhenIdle()).then(reopen);
    const newThreads = (): SqliteThreads => new SqliteThreads(opened.name);
    threads = reopened.then(newThreads, newThreads);
    await reopened;
  }

  async function writable(): Promise<[Sqlite.Database, Connection]> {
    if (!opened.write) await tryForWriting();
    if (!opened.write || !opened.writer) throw new OutOfRoom(NO_ROOM, undefined);
    return [opened.write, opened.writer];
  }

  async function write<Result>(deadline: number, work: Work<Result>): Promise<Result> {
    const [handle, writer] = await writable();
    const begin = (): Promise<void> =>
      whenUnlocked(deadline - performance.now(), () => void handle.exec('BEGIN IMMEDIATE'));
    return transact(handle, begin, () => work(writer)).catch((error: unknown) => {
      hasRefusedWrite ||= error instanceof OutOfRoom && isOutOfRoom(error.cause);
      throw error;
    });
  }

  async function writeInBulk<Result>(deadline: number, work: Work<Result>): Promise<Result> {
    const [handle] = await writable();
    handle.exec(SCRATCH_ON_DISK);
    return write(deadline, work).finally(() => handle.exec(SCRATCH_IN_MEMORY));
  }

  // Changing a table means copying it, and dropping the old one must not cascade.
  async function migrate<Result>(work: Work<Result>): Promise<Result> {
    const [handle] = await writable();
    handle.exec('PRAGMA foreign_keys = OFF');
    return writeInBulk(performance.now() + LONG_WAIT_MS, async (writer) => {
      const result = await work(writer);
      if (handle.prepare('PRAGMA foreign_key_check').get()) {
        throw new Error('A migration broke a foreign key.');
      }
      return result;
    }).finally(() => handle.exec('PRAGMA foreign_keys = ON'));
  }

  async function snapshot<Result>(work: Work<Result>): Promise<Result> {
    const handle = openSqliteFile(opened.name, { readonly: true });
    snapshots += 1;
    // A transaction's view is fixed by its first read.
    const begin = async (): Promise<void> => void handle.exec('BEGIN; SELECT 1 FROM facts LIMIT 1');
    return transact(handle, begin, () => work(connect(handle, log))).finally(() => {
      snapshots -= 1;
      handle.close();
    });
  }

  function transaction<Result>(mode: Mode, work: Work<Result>): Promise<Result> {
    if (mode === 'snapshot') return snapshot(work);
    if (mode === 'migration') return writes.add(() => migrate(work));
    const waitMs = mode === 'write' ? config.databaseTimeoutMs : LONG_WAIT_MS;
    const deadline = performance.now() + waitMs;
    return writes.add(() => (mode === 'write' ? write : writeInBulk)(deadline, work));
  }

  /** A quota does not show in the disk's figures, so after a refusal only a write can tell. */
  async function isFull(): Promise<boolean> {
    if (!(await hasRoom(dirname(path)))) return true;
    if (!hasRefusedWrite) return false;
    // This rewrites one page, and changes nothing.
    hasRefusedWrite = await transaction('write', (writer) =>
      writer.script('PRAGMA user_version = 0'),
    ).then(
      () => false,
      () => true,
    );
    return hasRefusedWrite;
  }

  const adapter = await sqliteAdapter();

  return {
    dialect: sqliteDialect,
    reader: {
      rows: (statement) => opened.reader.rows(statement),
      run: (statement) => opened.reader.run(statement),
      script: (text) => opened.reader.script(text),
      native: { prepare: (text: string) => opened.reader.native.prepare(text) },
    },
    slowConnections: {
      // One caller keeps at most one of them busy.
      count: 2,
      async rows({ text, values }) {
        log.trace({ sql: text, isSlow: true }, 'statement');
        return (await threads).rows({ text, values: values.map(toSqlite) });
      },
    },
    adapter,
    PrismaClient,
    transaction,
    isFull,
    async close() {
      await writes.onIdle();
      await (await threads).close();
      await adapter.dispose();
      opened.read.close();
      opened.write?.close();
    },
  };
}
