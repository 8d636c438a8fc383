import type { Logger } from 'pino';
import type { Config } from '../config/config.js';
import { timeSlices } from '../runtime/time-slice.js';
import type { Database, SqlReader, SqlTransaction } from './database.js';
import type { Connection, Driver, Mode } from './driver.js';
import { migrate } from './migrate.js';
import { bridgePrisma } from './prisma-bridge.js';
import { queueSlowReads } from './slow-reads.js';
import type { Sql } from './sql.js';

export function usesPostgres(config: Config): boolean {
  return config.databaseUrl?.startsWith('postgres') ?? false;
}

/** Loads the code of one database only. */
export async function openDriver(config: Config, log: Logger): Promise<Driver> {
  if (usesPostgres(config)) return (await import('./postgres.js')).openPostgres(config, log);
  return (await import('./sqlite.js')).openSqlite(config, log);
}

function rowsOf(connection: Pick<Connection, 'rows'>): SqlReader['rows'] {
  // oxlint-disable-next-line no-unsafe-type-assertion -- the caller names what its SQL selects
  return <Row>(statement: Sql) => connection.rows(statement) as Promise<Row[]>;
}

export async function openDatabase(config: Config, log: Logger): Promise<Database> {
  const driver = await openDriver(config, log);
  try {
    await migrate(driver);
  } catch (error) {
    await driver.close();
    throw error;
  }
  const { dialect } = driver;
  const { readModels, withModels } = bridgePrisma(driver);
  const slowReadsFor = queueSlowReads(driver.slowConnections);

  async function transact<Result>(
    mode: Mode,
    work: (tx: SqlTransaction, connection: Connection) => Promise<Result>,
  ): Promise<Result> {
    let callbacks: (() => void)[] = [];
    const result = await driver.transaction(mode, async (connection) => {
      callbacks = [];
      let isOpen = true;
      // On SQLite no statement waits, so a long transaction would keep the event loop to its end.
      const pauseIfDue = timeSlices();
      const step = async <Outcome>(send: () => Promise<Outcome>): Promise<Outcome> => {
        await pauseIfDue();
        // A statement that came late would run in whichever transaction has the connection by then.
        if (!isOpen) throw new Error('The transaction has ended.');
        return send();
      };
      const tx: SqlTransaction = {
        dialect,
        rows: rowsOf({ rows: (statement) => step(() => connection.rows(statement)) }),
        run: (statement) => step(() => connection.run(statement)),
        afterCommit: (callback) => void callbacks.push(callback),
      };
      const outcome = await work(tx, connection).finally(() => (isOpen = false));
      await pauseIfDue();
      return outcome;
    });
    for (const callback of callbacks) {
      try {
        callback();
      } catch (err) {
        log.error({ err }, 'a step after a commit failed');
      }
    }
    return result;
  }

  return {
    dialect,
    models: readModels,
    rows: rowsOf(driver.reader),
    write: (work, options) =>
      transact(options?.long ? 'long write' : 'write', (tx, connection) =>
        withModels(connection, (models) => work({ ...tx, models })),
      ),
    writeSql: (work, options) => transact(options?.long ? 'long write' : 'write', (tx) => work(tx)),
    snapshot: (work) =>
      transact('snapshot', (tx, connection) =>
        withModels(connection, (models) => work({ ...tx, models })),
      ),
    slowReader: (requester) => ({ dialect, rows: rowsOf(slowReadsFor(requester)) }),
    isFull: driver.isFull,
    close: () => driver.close(),
  };
}
