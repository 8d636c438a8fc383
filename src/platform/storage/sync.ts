import { open } from 'node:fs/promises';

async function sync(path: string, flags: 'r' | 'r+'): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

export function syncFile(path: string): Promise<void> {
  return sync(path, 'r+');
}

/** A name is durable once its folder is. Windows cannot sync a folder. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform !== 'win32') await sync(folder, 'r');
}
