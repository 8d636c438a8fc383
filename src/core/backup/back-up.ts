import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { Reader } from '../../platform/db/database.js';
import { OperatorError } from '../../platform/operator-error.js';
import type { Platform } from '../../platform/platform.js';
import { withScratch, type DiskMap } from '../../platform/scratch.js';
import { readKeyFile } from '../../platform/secret-key-file.js';
import type { Storage } from '../../platform/storage/storage.js';
import { withRemovalsHeld } from '../photos/removal.js';
import { isGzipped, writeArchive } from './archive.js';
import { Contents, type Listeners } from './contents.js';
import { filesOf, type Header, type PhotoFile, type Piece, toEntry } from './format.js';
import { lastIdOf } from './id-counters.js';
import { readParts } from './rows.js';
import { hasCounter, TABLES } from './tables.js';

/** Each is read whole, so this also bounds the memory. */
const FILES_AT_ONCE = 6;

async function headerOf({ config, secrets }: Platform, view: Reader): Promise<Header> {
  const lastIds: Header['lastIds'] = {};
  for (const { name } of TABLES.filter(hasCounter)) lastIds[name] = await lastIdOf(view, name);
  const keyFromFile = config.secretKey === undefined && (await readKeyFile(config.dataDir));
  return {
    created: new Date().toISOString(),
    keyFingerprint: secrets.fingerprint,
    secretKey: keyFromFile || null,
    lastIds,
  };
}

async function* rowsOf(view: Reader, files: DiskMap<PhotoFile>): AsyncIterable<Piece> {
  for (const table of TABLES) {
    let part = 0;
    for await (const rows of readParts(view, table)) {
      if (table.name === 'photos')
        for (const file of rows.flatMap(filesOf)) files.add(file.key, file);
      yield { kind: 'rows', table, part: ++part, rows };
    }
  }
}

/** A damaged file is kept as it is, since most of a photo is better than none. */
async function* storedFiles(
  storage: Storage,
  files: DiskMap<PhotoFile>,
  onFault: (text: string) => void,
): AsyncIterable<Piece> {
  async function read(file: PhotoFile): Promise<PhotoFile & { content: Buffer | null }> {
    const stream = await storage.read(file.key);
    return { ...file, content: stream && (await buffer(stream)) };
  }
  for (const batch of files.batches(FILES_AT_ONCE)) {
    for (const { key, sha256, content } of await Promise.all(batch.map(read))) {
      const hash = content && createHash('sha256').update(content).digest('hex');
      if (hash !== sha256) onFault(`${JSON.stringify(key)} is ${content ? 'damaged' : 'missing'}.`);
      if (content) yield { kind: 'file', key, content };
    }
  }
}

async function checkTarget(path: string): Promise<void> {
  const [file, folder] = await Promise.all(
    [path, dirname(path)].map((each) => stat(each).catch(() => null)),
  );
  if (!folder?.isDirectory()) throw new OperatorError(`There is no folder ${dirname(path)}.`);
  // A slip of the hand must not replace, say, the database.
  if (file && !(file.isFile() && (file.size === 0 || (await isGzipped(path))))) {
    throw new OperatorError(`${path} exists and is not a backup, so it is left alone.`);
  }
}

/**
 * The rows come from one snapshot. It ends before the slow copying of the files, which never change
 * and are kept from removal until the end.
 */
export async function backUp(
  platform: Platform,
  path: string,
  { onProgress, onWarning }: Listeners,
): Promise<Contents> {
  await checkTarget(path);
  const contents = new Contents();
  const onFault = (text: string): void => {
    contents.faultyFiles += 1;
    onWarning(text);
  };
  await withScratch((scratch) =>
    writeArchive(path, (addEntry) => {
      const files = scratch.newMap<PhotoFile>();
      async function add(piece: Piece): Promise<void> {
        await addEntry(toEntry(piece));
        contents.add(piece);
        onProgress(`Copied ${contents.describe()}`);
      }
      return withRemovalsHeld(platform, async () => {
        await platform.db.snapshot(async (view) => {
          await add({ kind: 'header', header: await headerOf(platform, view) });
          for await (const piece of rowsOf(view, files)) await add(piece);
        });
        for await (const piece of storedFiles(platform.storage, files, onFault)) await add(piece);
      });
    }),
  );
  return contents;
}
