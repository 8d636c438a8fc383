// Runs Prisma on connections and in transactions that the driver owns. Models and hand-written SQL
// then share a transaction, and BEGIN, COMMIT, waiting and retrying follow our rules, not Prisma's.
import type { SqlDriverAdapter, Transaction } from '@prisma/driver-adapter-utils';
import type { Prisma } from './database.js';
import type { Connection, Driver } from './driver.js';

/** Not SQL: the first statement of a Prisma transaction, which names its connection. */
const JOIN = 'JOIN CONNECTION ';
const NEVER_MS = 2 ** 31 - 1;

export interface PrismaBridge {
  readModels: Prisma.TransactionClient;
  /** The models that `work` gets run on this connection, and refuse to run once it has ended. */
  withModels<Result>(
    connection: Connection,
    work: (models: Prisma.TransactionClient) => Promise<Result>,
  ): Promise<Result>;
}

export function bridgePrisma({ adapter, reader, PrismaClient }: Driver): PrismaBridge {
  const { provider, adapterName } = adapter;
  const waiting = new Map<string, Connection>();
  let lastId = 0;

  // Both of Prisma's adapters send every statement through their `client`.
  const adapterOn = ({ native }: Connection): SqlDriverAdapter =>
    Object.create(adapter, { client: { value: native } });

  function startTransaction(): Promise<Transaction> {
    let joined: SqlDriverAdapter | undefined;
    const target = (): SqlDriverAdapter => {
      if (!joined) throw new Error('Writes and transactions go through db.write().');
      return joined;
    };
    return Promise.resolve({
      provider,
      adapterName,
      options: { usePhantomQuery: true },
      queryRaw: (query) => target().queryRaw(query),
      async executeRaw(query) {
        const connection = waiting.get(query.sql);
        if (!connection) return target().executeRaw(query);
        joined = adapterOn(connection);
        return 0;
      },
      commit: () => Promise.resolve(),
      rollback: () => Promise.resolve(),
    });
  }

  const readAdapter = Object.assign(adapterOn(reader), { startTransaction });
  const client = new PrismaClient({
    adapter: { provider, adapterName, connect: () => Promise.resolve(readAdapter) },
    transactionOptions: { maxWait: NEVER_MS, timeout: NEVER_MS },
    errorFormat: 'minimal',
  });

  return {
    readModels: client,
    withModels: (connection, work) =>
      client.$transaction(async (models) => {
        const join = `${JOIN}${++lastId}`;
        waiting.set(join, connection);
        await models.$executeRawUnsafe(join).finally(() => waiting.delete(join));
        return work(models);
      }),
  };
}
