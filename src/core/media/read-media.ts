import { hash } from 'node:crypto';
import type { Readable } from 'node:stream';
import type { ByteRange } from '../../platform/http/conditional.js';
import type { Platform } from '../../platform/platform.js';
import { CHUNK_BYTES, SMALL_FILE_BYTES } from '../../platform/storage/read-files.js';
import type { MediaFile } from './find-media.js';
import { keptFilesOf } from './kept-files.js';

/** The whole file in memory, or a stream of the range that was asked for. Null when it is lost. */
export type Body = Buffer | Readable | null;

async function readAndOffer(platform: Platform, file: MediaFile): Promise<Buffer | null> {
  const content = await platform.storage.readSmall(file.key, file.bytes);
  if (!content) return null;
  const isIntact = (): boolean => hash('sha256', content) === file.sha256;
  keptFilesOf(platform.config).offer(file.sha256, content, isIntact);
  return content;
}

/** For a file that `findMedia` has just allowed. */
export function readMedia(
  platform: Platform,
  file: MediaFile,
  range: ByteRange | undefined,
): Body | Promise<Body> {
  if (file.bytes > SMALL_FILE_BYTES)
    return platform.storage.read(file.key, range, CHUNK_BYTES.large);
  return keptFilesOf(platform.config).get(file.sha256) ?? readAndOffer(platform, file);
}
