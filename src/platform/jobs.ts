// Work that outlives a request. A job is a row, so it commits with its cause and survives a restart.
import type { Logger } from 'pino';
import type { Database, SqlTransaction } from './db/database.js';
import { sql, type Sql } from './db/sql.js';

export interface NewJob {
  kind: string;
  /** Anything that JSON can hold. It is stored in the clear. */
  payload?: unknown;
  runAt?: Date;
  /** While a job with this key waits, another is not added. */
  key?: string;
}

export interface JobHandler {
  /** Throwing makes it run again later. It may also run twice after a crash, so make that safe. */
  run: (payload: unknown) => Promise<void>;
  /** Makes it a chore: one server runs it at this interval, and nobody needs to add it. */
  everyMs?: number;
}

/** By job kind. */
export type JobHandlers = Record<string, JobHandler>;

export interface Jobs {
  add(tx: SqlTransaction, job: NewJob): Promise<void>;
  /** Starts taking jobs. Only servers do; what a command adds waits for one. */
  start(handlers: JobHandlers): Promise<void>;
  /** Waits for the jobs under way. */
  stop(): Promise<void>;
}

const POLL_MS = 1000;
/** A taken job is left alone for this long, which its server renews while it works. */
const LEASE_MS = 30_000;
const LONGEST_PAUSE_MS = 10 * 60_000;

function insertJob({ kind, payload = null, runAt = new Date(), key }: NewJob): Sql {
  return sql`INSERT INTO jobs (kind, payload, key, run_at)
    VALUES (${kind}, ${JSON.stringify(payload)}, ${key ?? null}, ${runAt})
    ON CONFLICT (key) DO NOTHING`;
}

type DueJob = [id: number, payload: string, attempts: number];

export function createJobs(db: Database, log: Logger): Jobs {
  let handlers: JobHandlers = {};
  let timer: NodeJS.Timeout | undefined;
  // Each kind has a lane of its own, so that a hanging mail server holds up nothing but mail.
  const lanes = new Map<string, Promise<void>>();

  const postpone = (id: number, ms: number, attempts: number): Promise<number> =>
    db.writeSql((tx) =>
      tx.run(sql`UPDATE jobs SET run_at = ${new Date(Date.now() + ms)}, attempts = ${attempts}
        WHERE id = ${id}`),
    );

  async function take([id]: DueJob): Promise<boolean> {
    const changed = await db.writeSql((tx) =>
      tx.run(sql`UPDATE jobs SET run_at = ${new Date(Date.now() + LEASE_MS)}
        WHERE id = ${id} AND run_at <= ${new Date()}`),
    );
    return changed === 1;
  }

  async function runLeased(handler: JobHandler, [id, payload, attempts]: DueJob): Promise<void> {
    const renewal = setInterval(() => {
      postpone(id, LEASE_MS, attempts).catch((err: unknown) => log.warn({ err }, 'lease lost'));
    }, LEASE_MS / 3);
    try {
      await handler.run(JSON.parse(payload));
    } finally {
      clearInterval(renewal);
    }
  }

  async function finish(kind: string, handler: JobHandler, job: DueJob): Promise<void> {
    const [id, , attempts] = job;
    try {
      await runLeased(handler, job);
    } catch (err) {
      const pauseMs = Math.min(1000 * 2 ** attempts, LONGEST_PAUSE_MS);
      log.warn({ err, job: id, kind, pauseMs }, 'job failed and will run again');
      await postpone(id, pauseMs, attempts + 1);
      return;
    }
    if (handler.everyMs) await postpone(id, handler.everyMs, 0);
    else await db.writeSql((tx) => tx.run(sql`DELETE FROM jobs WHERE id = ${id}`));
  }

  async function drain(kind: string, handler: JobHandler): Promise<void> {
    for (;;) {
      const [job] = await db.rows<DueJob>(sql`SELECT id, payload, attempts FROM jobs
        WHERE kind = ${kind} AND run_at <= ${new Date()} ORDER BY run_at, id LIMIT 1`);
      if (!job || !timer) return;
      if (await take(job)) await finish(kind, handler, job);
    }
  }

  const warn = (err: unknown): void => log.warn({ err }, 'jobs are waiting for the database');

  async function openLanes(): Promise<void> {
    if (!timer) return;
    const due = await db.rows<[kind: string]>(
      sql`SELECT DISTINCT kind FROM jobs WHERE run_at <= ${new Date()}`,
    );
    for (const [kind] of due) {
      const handler = handlers[kind];
      if (!handler || !timer || lanes.has(kind)) continue;
      const lane = drain(kind, handler).catch(warn);
      lanes.set(
        kind,
        lane.finally(() => lanes.delete(kind)),
      );
    }
  }

  const wake = (): void => void openLanes().catch(warn);

  return {
    async add(tx, job) {
      await tx.run(insertJob(job));
      if (!job.runAt) tx.afterCommit(wake);
    },
    async start(given) {
      handlers = given;
      await db.writeSql(async (tx) => {
        for (const [kind, { everyMs }] of Object.entries(handlers)) {
          if (everyMs) await tx.run(insertJob({ kind, key: kind }));
        }
      });
      timer = setInterval(wake, POLL_MS);
    },
    async stop() {
      clearInterval(timer);
      timer = undefined;
      await Promise.all(lanes.values());
    },
  };
}
