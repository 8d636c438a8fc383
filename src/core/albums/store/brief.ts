// A list under a list can hold thousands of albums, so it leaves their long descriptions unread.
import type { SqlReader } from '../../../platform/db/database.js';
import { rowReader } from '../../../platform/db/model-sql.js';
import { sql, type Sql } from '../../../platform/db/sql.js';
import { unlessLong } from '../../limits/long-rows.js';
import { albumSelection, type Album } from '../album.js';

const BRIEF_ALBUM = rowReader<Album>(
  'Album',
  albumSelection,
  'a',
  { owner: { model: 'User', from: 'u' } },
  { description: unlessLong('a.description') },
);

/** `rest` or `from` holds the access rule. Get their descriptions with `descriptionOf`. */
export async function selectBriefAlbums(
  reader: SqlReader,
  rest: Sql,
  from = sql`albums a`,
): Promise<Album[]> {
  const rows = await reader.rows(
    sql`SELECT ${BRIEF_ALBUM.columns} FROM ${from} LEFT JOIN users u ON u.id = a.owner_id ${rest}`,
  );
  return rows.map(BRIEF_ALBUM.read);
}
