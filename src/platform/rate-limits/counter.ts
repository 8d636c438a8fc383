import type { Rate } from '../config/accounts.js';

/** What one caller has used of one limit. */
export interface Bucket {
  limit: string;
  caller: string;
  rate: Rate;
}

/** Counts points in fixed windows. A window opens with its first point. */
export interface Counter {
  /** Gives 0 if the points fit. If not it takes none, and gives the seconds until they may. */
  take(bucket: Bucket, points: number): number | Promise<number>;
  giveBack(bucket: Bucket, points: number): void | Promise<void>;
}

export function secondsUntil(time: number): number {
  return Math.max(1, Math.ceil((time - Date.now()) / 1000));
}
