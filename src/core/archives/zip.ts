// A zip that is made as fast as its reader takes it.
import { addAbortSignal, Readable, Transform } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { ZipFile } from 'yazl';
import type { Storage } from '../../platform/storage/storage.js';

export interface ZipEntry {
  path: string;
  content: Readable;
  compress: boolean;
  mtime: Date;
}

export interface StoredFile {
  path: string;
  storageKey: string;
  created: Date;
}

/** A path in the archive, made of characters that are safe to unpack on any system. */
export function archivePath(prefix: string, storageKey: string): string {
  const name = storageKey.slice(storageKey.lastIndexOf('/') + 1);
  return `${prefix}-${name.replace(/[^\p{L}\p{M}\p{N}._-]/gu, '_')}`;
}

export function textEntry(path: string, text: Iterable<string> | AsyncIterable<string>): ZipEntry {
  const content = Readable.from(text, { objectMode: false });
  return { path, content, compress: true, mtime: new Date() };
}

/** Those that storage has lost are named in a last entry. */
export async function* storedEntries(
  storage: Storage,
  files: AsyncIterable<StoredFile>,
): AsyncGenerator<ZipEntry> {
  const missing: string[] = [];
  for await (const { path, storageKey, created } of files) {
    const content = await storage.read(storageKey);
    if (content) yield { path, content, compress: false, mtime: created };
    else missing.push(`${path}\n`);
  }
  if (missing.length > 0) yield textEntry('missing.txt', missing);
}

interface WithRecords extends ZipFile {
  /** Not in yazl's manual, so it may go. The zip is then the same, and only its end is slower. */
  entries?: { getCentralDirectoryRecord?: () => Buffer }[];
}

/** yazl makes every record of the table of contents in `end`. This makes each once its file is done. */
function prepareRecord({ entries }: WithRecords): void {
  // The last may still be on its way through yazl.
  const entry = entries?.at(-2);
  const record = entry?.getCentralDirectoryRecord?.();
  if (entry && record) entry.getCentralDirectoryRecord = (): Buffer => record;
}

/** Keeps one file open at a time, and closes it when the client leaves. */
async function fill(archive: Transform, entries: AsyncIterable<ZipEntry>): Promise<void> {
  const reader = new AbortController();
  archive.once('close', () => reader.abort());
  const zip = new (await import('yazl')).ZipFile();
  zip.on('error', (error: Error) => archive.destroy(error));
  zip.outputStream.pipe(archive);
  for await (const { path, content, compress, mtime } of entries) {
    zip.addReadStream(addAbortSignal(reader.signal, content), path, { compress, mtime });
    await finished(content);
    prepareRecord(zip);
  }
  zip.end();
}

/** The table of contents comes all at once, as a small piece for each file. */
export const PIECES_PER_ROUND = 100;

export function zipOf(entries: AsyncIterable<ZipEntry>): Readable {
  let pieces = 0;
  const archive = new Transform({
    transform(piece: Buffer, _encoding, done) {
      if (++pieces % PIECES_PER_ROUND === 0) setImmediate(done, null, piece);
      else done(null, piece);
    },
  });
  fill(archive, entries).catch((error: Error) => archive.destroy(error));
  return archive;
}
