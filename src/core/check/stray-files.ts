// Files without rows.
import { mkdir, mkdtemp } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Reader } from '../../platform/db/database.js';
import { sql } from '../../platform/db/sql.js';
import type { Platform } from '../../platform/platform.js';
import { isStorageKey } from '../../platform/storage/keys.js';
import type { Storage } from '../../platform/storage/storage.js';
import { isHeld, keysUnderWay } from '../photos/removal.js';
import { inBatches } from './batches.js';
import type { CheckOptions, Findings } from './finding.js';
import { copyStored, hashStored } from './stored-files.js';

const BATCH = 1000;

/**
 * An upload's job is there before its files are, and gives way to its row in one transaction. So a
 * file that was listed before this view began, and has neither, is a stray or is gone by now.
 */
export async function unclaimed(view: Reader, keys: string[]): Promise<string[]> {
  const { isOneOf } = view.dialect;
  const rows = await view.rows<string[]>(sql`SELECT original_key, detail_key, thumbnail_key
    FROM photos WHERE ${isOneOf(sql`original_key`, keys)} OR ${isOneOf(sql`detail_key`, keys)}
      OR ${isOneOf(sql`thumbnail_key`, keys)}`);
  const claimed = new Set([...rows.flat(), ...(await keysUnderWay(view))]);
  return keys.filter((key) => !claimed.has(key));
}

/** Strays are kept, because against the wrong database every photo looks like one. */
async function newLostAndFound(dataDir: string): Promise<string> {
  const parent = resolve(dataDir, 'lost-and-found');
  await mkdir(parent, { recursive: true, mode: 0o700 });
  return mkdtemp(join(parent, `${new Date().toISOString().slice(0, 10)}-`));
}

async function moveOut(storage: Storage, key: string, folder: string): Promise<void> {
  const path = join(folder, key);
  await mkdir(dirname(path), { recursive: true });
  if (await copyStored(storage, key, path)) await storage.remove(key);
}

export async function* checkStrayFiles(platform: Platform, options: CheckOptions): Findings {
  const { config, db, storage } = platform;
  let folder: string | undefined;
  let done = 0;
  for await (const files of inBatches(storage.list(), BATCH)) {
    const keys = files.map(({ key }) => key);
    const [strays, isBusy] = await db.snapshot(
      async (view) => [await unclaimed(view, keys), await isHeld(view)] as const,
    );
    if (isBusy && strays.length > 0) {
      options.onSkipped('Files without rows were left alone: another command is using the store.');
      return;
    }
    for (const key of strays) {
      const finding = { kind: 'stray-file', text: `${JSON.stringify(key)} has no row` } as const;
      if (!isStorageKey(key)) {
        yield finding;
      } else if ((await hashStored(storage, key)) !== null) {
        if (options.repair) {
          await moveOut(storage, key, (folder ??= await newLostAndFound(config.dataDir)));
        }
        yield { ...finding, repair: folder && `moved to ${folder}` };
      }
    }
    options.onProgress(`Looked for the rows of ${(done += files.length)} files`);
  }
}
