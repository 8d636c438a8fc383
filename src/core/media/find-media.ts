import { Sql, sql } from '../../platform/db/sql.js';
import type { Platform } from '../../platform/platform.js';
import { isStorageKey } from '../../platform/storage/keys.js';
import type { PhotoVersion } from '../photos/photo.js';
import { fileRule, opens, type Caching } from './file-rule.js';
import { sharedLookUp } from '../request/shared-look-up.js';

export interface MediaFile {
  key: string;
  contentType: string;
  bytes: number;
  sha256: string;
  caching: Caching;
}

type Row = [key: string, contentType: string, bytes: number, sha256: string];

const lookUp = sharedLookUp<Row>(({ config, db }, grant, keys) => {
  const filesOf = (version: PhotoVersion): Sql => {
    const key = new Sql(`${version}_key`);
    const type = version === 'original' ? 'original_type' : 'version_type';
    const more = new Sql(`${type} AS type, ${version}_bytes AS bytes, ${version}_sha256 AS hash`);
    return sql`SELECT id, ${key} AS name, ${more} FROM photos WHERE ${db.dialect.isOneOfKeys(key, keys)}`;
  };
  return sql`SELECT name, type, bytes, hash
    FROM (${filesOf('thumbnail')} UNION ALL ${filesOf('detail')} UNION ALL ${filesOf('original')}) AS file
    WHERE ${opens(config, grant, sql`file.id`)}`;
});

/** The file under a key, if its plain URL works, or this one is signed. */
export async function findMedia(
  platform: Platform,
  key: string,
  query: string,
): Promise<MediaFile | null> {
  if (!isStorageKey(key)) return null;
  const { grant, caching } = fileRule(platform, key, query);
  const row = await lookUp(platform, grant, key);
  if (!row) return null;
  const [, contentType, bytes, sha256] = row;
  return { key, contentType, bytes, sha256, caching };
}
