import type { Prisma } from '../../platform/db/database.js';
import type { Storage } from '../../platform/storage/storage.js';
import type { Developed } from './develop.js';
import type { PhotoKeys } from './file-names.js';
import { FORMATS } from './formats.js';

/** A row of `photos`, without its id. */
export type PhotoData = Omit<Prisma.PhotoGetPayload<object>, 'id'>;

export function photoData(developed: Developed, keys: PhotoKeys): PhotoData {
  const { original, detail, thumbnail } = developed;
  return {
    ...keys,
    ...developed.size,
    ...developed.shot,
    thumbhash: developed.thumbhash,
    originalType: FORMATS[developed.format].contentType,
    originalBytes: original.bytes,
    originalSha256: original.sha256,
    versionType: FORMATS[developed.versionFormat].contentType,
    detailBytes: detail.content.length,
    detailSha256: detail.sha256,
    thumbnailBytes: thumbnail.content.length,
    thumbnailSha256: thumbnail.sha256,
  };
}

export async function storeFiles(
  storage: Storage,
  developed: Developed,
  data: PhotoData,
): Promise<void> {
  const puts = [
    storage.put(data.originalKey, { path: developed.originalPath }, data.originalType),
    storage.put(data.detailKey, developed.detail.content, data.versionType),
    storage.put(data.thumbnailKey, developed.thumbnail.content, data.versionType),
  ];
  // All three end before a failure is told, so that no file lands after the clean-up.
  await Promise.allSettled(puts);
  await Promise.all(puts);
}
