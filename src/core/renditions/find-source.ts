import { renditionSizes } from '../../imaging/renditions/sizes.js';
import type { Size } from '../../imaging/sizes.js';
import { sql } from '../../platform/db/sql.js';
import type { Platform } from '../../platform/platform.js';
import type { Requester } from '../../platform/runtime/fair-queue.js';
import { isStorageKey } from '../../platform/storage/keys.js';
import { fileRule, opens, type Caching } from '../media/file-rule.js';
import { sharedLookUp } from '../request/shared-look-up.js';
import type { PhotoIdentity } from '../photos/rendition-files.js';
import { countFrames, mayMove } from './frames.js';
import { pathOf, type RenditionName } from './urls.js';

export interface RenditionSource extends PhotoIdentity {
  originalKey: string;
  originalType: string;
  /** Of all its renditions. */
  sizes: Size[];
  caching: Caching;
}

type Row = [
  key: string,
  id: number,
  width: number,
  height: number,
  frames: number | null,
  type: string,
  hash: string,
];

const lookUp = sharedLookUp<Row>(
  ({ config, db }, grant, keys) => sql`
    SELECT original_key, id, width, height, frames, original_type, original_sha256 FROM photos
    WHERE ${db.dialect.isOneOfKeys(sql`original_key`, keys)} AND ${opens(config, grant, sql`photos.id`)}`,
);

/** The photo of a rendition, if it lists that width, and this URL opens it. */
export async function findSource(
  platform: Platform,
  requester: Requester,
  name: RenditionName,
  query: string,
): Promise<RenditionSource | null> {
  const { originalKey } = name;
  if (!isStorageKey(originalKey)) return null;
  const { grant, caching } = fileRule(platform, pathOf(name), query);
  const row = await lookUp(platform, grant, originalKey);
  if (!row) return null;
  const [, id, width, height, stored, originalType, originalSha256] = row;
  const frames =
    stored ?? (mayMove(originalType) ? await countFrames(platform, requester, originalKey) : 1);
  const sizes = frames ? renditionSizes({ width, height }, frames) : [];
  if (!sizes.some((size) => size.width === name.width)) return null;
  return { id, originalKey, originalType, originalSha256, sizes, caching };
}
