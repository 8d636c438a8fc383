import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Storage } from '../../platform/storage/storage.js';

/** The SHA-256 of a stored file, in hex, or null when there is none. */
export async function hashStored(storage: Storage, key: string): Promise<string | null> {
  const chunks: AsyncIterable<Buffer> | null = await storage.read(key);
  if (!chunks) return null;
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

/** Makes a durable local copy. False when there is no such file. */
export async function copyStored(storage: Storage, key: string, path: string): Promise<boolean> {
  const stream = await storage.read(key);
  if (stream) await pipeline(stream, createWriteStream(path, { flags: 'wx', flush: true }));
  return stream !== null;
}
