import type { Logger } from 'pino';
import type { Config } from '../config/config.js';
import type { Database } from '../db/database.js';
import { BatchedCounter } from './batched-counter.js';
import type { Counter } from './counter.js';
import { MemoryCounter } from './memory-counter.js';
import { SharedCounter } from './shared-counter.js';

export interface RateLimiter {
  /** Never lets a point too many through, however many servers share the database. */
  exact: Counter;
  /** Costs no round trip. What other servers took counts about a second late. */
  quick: Pick<Counter, 'take'>;
  close(): Promise<void>;
}

export function openRateLimiter(config: Config, db: Database, log: Logger): RateLimiter {
  if (config.rateLimits && db.dialect.name === 'postgresql') {
    const quick = new BatchedCounter(db, log);
    return { exact: new SharedCounter(db), quick, close: () => quick.close() };
  }
  // A SQLite board has one server, so its memory sees every request.
  const counter = new MemoryCounter();
  return { exact: counter, quick: counter, close: () => Promise.resolve() };
}
