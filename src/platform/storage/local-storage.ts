import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { errorCode } from '../errors/error-code.js';
import { allEnded } from './all-ended.js';
import { nullIfMissing, rethrowDiskError } from './disk-errors.js';
import { checkedKey, DRAFTS } from './keys.js';
import { readSmallFile, streamFile } from './read-files.js';
import type { Content, NewFile, Storage, StoredFile } from './storage.js';
import { syncFile, syncFolder } from './sync.js';

/** Makes the folder if `create` finds none. The removal of a neighbour may take it away again. */
async function inFolderOf(path: string, create: () => Promise<void>, tries = 4): Promise<void> {
  try {
    await create();
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' || tries === 1) throw error;
    await fs.mkdir(dirname(path), { recursive: true }).catch(nullIfMissing);
    await inFolderOf(path, create, tries - 1);
  }
}

/** What operating systems and file servers put into any folder. No photo's key has such a name. */
const SYSTEM_NAME =
  /^(\.DS_Store|\._.*|\.Spotlight-V100|\.Trash(es|-\d+)|\.fseventsd|Thumbs\.db|desktop\.ini|@eaDir|lost\+found)$/;

async function* filesUnder(folder: string, prefix: string): AsyncIterable<StoredFile> {
  for await (const { name } of (await fs.opendir(folder).catch(nullIfMissing)) ?? []) {
    const key = prefix + name;
    const stats =
      key === DRAFTS || SYSTEM_NAME.test(name)
        ? null
        : await fs.stat(join(folder, name)).catch(nullIfMissing);
    if (stats?.isDirectory()) yield* filesUnder(join(folder, name), `${key}/`);
    else if (stats?.isFile()) yield { key, bytes: stats.size, modified: stats.mtime };
  }
}

export async function openLocalStorage(folder: string): Promise<Storage> {
  const root = resolve(folder);
  const pathOf = (key: string): string => join(root, checkedKey(key));
  await fs.mkdir(root, { recursive: true });

  /** From the file's own folder up to the root, which is left out. */
  function foldersOf(path: string): string[] {
    const parent = dirname(path);
    return parent === root ? [] : [parent, ...foldersOf(parent)];
  }

  async function throughDraft(
    path: string,
    write: (draft: string) => Promise<void>,
  ): Promise<void> {
    const draft = join(root, DRAFTS, randomUUID());
    try {
      await inFolderOf(draft, () => write(draft));
      await inFolderOf(path, () => fs.rename(draft, path));
    } catch (error) {
      await fs.rm(draft, { force: true });
      throw error;
    }
  }

  async function place(content: Content, path: string): Promise<void> {
    if (Buffer.isBuffer(content)) {
      return throughDraft(path, (draft) => fs.writeFile(draft, content, { flush: true }));
    }
    try {
      await syncFile(content.path);
      await inFolderOf(path, () => fs.rename(content.path, path));
    } catch (error) {
      if (errorCode(error) !== 'EXDEV') throw error;
      await throughDraft(path, async (draft) => {
        await fs.copyFile(content.path, draft);
        await syncFile(draft);
      });
    }
  }

  async function putAll(files: Omit<NewFile, 'contentType'>[]): Promise<void> {
    const moves = files.map(({ key, content }) => ({ content, path: pathOf(key) }));
    await allEnded(moves.map(({ content, path }) => place(content, path))).catch(rethrowDiskError);
    const folders = new Set([...moves.flatMap(({ path }) => foldersOf(path)), root]);
    await Promise.all([...folders].map(syncFolder)).catch(rethrowDiskError);
  }

  return {
    put: (key, content) => putAll([{ key, content }]),
    putAll,
    async read(key, range, chunkBytes) {
      const handle = await fs.open(pathOf(key)).catch(nullIfMissing);
      return handle && streamFile(handle, range, chunkBytes);
    },
    readSmall: async (key, bytes) => readSmallFile(pathOf(key), bytes).catch(nullIfMissing),
    async remove(key) {
      const path = pathOf(key);
      await fs.unlink(path).catch(nullIfMissing);
      // This fails, as it should, for a folder that holds other files.
      for (const each of foldersOf(path)) await fs.rmdir(each).catch(() => {});
    },
    list: () => filesUnder(root, ''),
    async ping() {
      await fs.mkdir(root, { recursive: true }).catch(rethrowDiskError);
      await fs.access(root, fs.constants.R_OK | fs.constants.W_OK).catch(rethrowDiskError);
    },
  };
}
