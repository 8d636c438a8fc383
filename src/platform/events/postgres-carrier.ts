import pg from 'pg';
import type { Logger } from 'pino';
import { z } from 'zod';
import type { Config } from '../config/config.js';
import { postgresOptions } from '../db/postgres.js';
import { sql } from '../db/sql.js';
import { Unavailable } from '../unavailable.js';
import type { Carrier, News } from './events.js';

const CHANNEL = 'shoebox';
/** Keeps a message under PostgreSQL's 8,000 bytes. */
const NEWS_PER_MESSAGE = 100;
const CHECK_EVERY_MS = 1000;

const message = z.array(z.tuple([z.string(), z.number()]));

/** Carries news by LISTEN and NOTIFY. It connects for the first listener, and again after a loss. */
export function postgresCarrier(
  config: Config,
  log: Logger,
  deliver: (news: News[]) => void,
): Carrier {
  let listening: Promise<pg.Client> | undefined;
  let watchdog: NodeJS.Timeout | undefined;
  let isClosed = false;

  async function open(): Promise<pg.Client> {
    const client = new pg.Client({
      ...postgresOptions(config),
      query_timeout: config.databaseTimeoutMs,
    });
    client.on('error', (err) => log.warn({ err }, 'the connection for live updates was lost'));
    client.on('notification', ({ payload }) => {
      try {
        deliver(message.parse(JSON.parse(payload ?? '')));
      } catch (err) {
        log.warn({ err }, 'a notification was not understood');
      }
    });
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}`);
      return client;
    } catch (cause) {
      void client.end();
      listening = undefined;
      throw new Unavailable('The database is not answering.', { cause });
    }
  }

  // A connection that only listens would never notice that its network has gone silent.
  async function check(): Promise<void> {
    const client = await (listening ??= open()).catch(() => undefined);
    await client?.query('SELECT 1').catch(() => {
      listening = undefined;
      void client.end();
    });
    if (!isClosed) watchdog = setTimeout(() => void check(), CHECK_EVERY_MS);
  }

  return {
    async announce(tx, news) {
      for (let start = 0; start < news.length; start += NEWS_PER_MESSAGE) {
        const payload = JSON.stringify(news.slice(start, start + NEWS_PER_MESSAGE));
        await tx.rows(sql`SELECT pg_notify(${CHANNEL}, ${payload})`);
      }
    },
    async connect() {
      watchdog ??= setTimeout(() => void check(), CHECK_EVERY_MS);
      await (listening ??= open());
    },
    async close() {
      isClosed = true;
      clearTimeout(watchdog);
      const client = await listening?.catch(() => undefined);
      void client?.end();
    },
  };
}
