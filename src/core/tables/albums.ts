// A member's albums in their export, and when their account is deleted.
import { sql } from '../../platform/db/sql.js';
import { albumsFor } from '../access/albums.js';
import { postedBy } from '../access/posts.js';
import { postIdsIn } from '../albums/store/entries.js';
import { albumsAfter } from '../albums/store/read.js';
import { removeSomeOfAlbum } from '../albums/store/write.js';
import { slowReader } from '../limits/slow-reader.js';
import type { Ctx } from '../request/context.js';
import type { EraseSlice, Export } from './entry.js';
import { inBatches, jsonList } from './export-records.js';

/** Each names posts by their ids in posts.json, so those of other members are left out. */
async function* albumRecords(ctx: Ctx, ownerId: number): AsyncGenerator<object> {
  const albums = inBatches(
    (afterId, limit) => albumsAfter(slowReader(ctx), albumsFor(ctx), { ownerId, afterId, limit }),
    ({ id }) => id,
  );
  for await (const {
    id,
    title,
    description,
    audience,
    isOpen,
    coverId,
    created,
    modified,
  } of albums) {
    const postIds = await postIdsIn(slowReader(ctx), postedBy(ctx), id);
    yield {
      id,
      title,
      description,
      audience,
      open: isOpen,
      cover_id: postIds.find((postId) => postId === coverId) ?? null,
      post_ids: postIds,
      created,
      modified,
    };
  }
}

export const albumsExport: Export = {
  file: 'albums.json',
  json: (ctx, ownerId) => jsonList(albumRecords(ctx, ownerId), (record) => record),
};

export const eraseAlbums: EraseSlice = async (_ctx, tx, userId) => {
  const [row] = await tx.rows<[id: number]>(
    sql`SELECT id FROM albums WHERE owner_id = ${userId} LIMIT 1`,
  );
  if (row) await removeSomeOfAlbum(tx, row[0]);
  return row !== undefined;
};
