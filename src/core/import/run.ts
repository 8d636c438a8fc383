import type { Platform } from '../../platform/platform.js';
import type { Scratch } from '../../platform/scratch.js';
import type { Report } from './report.js';

export interface ImportOptions {
  dumpPath: string;
  mediaDir: string;
  dryRun: boolean;
  onNote: (line: string) => void;
  onProgress: (text: string) => void;
}

/** What the steps of one import share. */
export interface Run extends ImportOptions {
  platform: Platform;
  scratch: Scratch;
  report: Report;
}

/** Rows to a transaction: few enough that a live server's writes never wait long. */
export const BATCH = 500;
