import { albumsViewableBy } from '../access/albums.js';
import { LONG_PER_SLICE, UNREAD } from '../limits/long-rows.js';
import { inTurn } from '../limits/turns.js';
import type { Ctx } from '../request/context.js';
import { batched, byId } from '../request/loader.js';
import type { Album } from './album.js';
import { readAlbums } from './store/read.js';

const loadWhole = batched(
  async (ctx, ids) => byId(await inTurn(ctx, () => readAlbums(ctx.db, albumsViewableBy(ctx), ids))),
  LONG_PER_SLICE,
);

/** Reads one that a list left unread, a few at a time, so that the answer's budget can stop it. */
export function descriptionOf(
  ctx: Ctx,
  { id, description }: Album,
): string | null | Promise<string | null> {
  if (description !== UNREAD) return description;
  return loadWhole(ctx, id).then((album) => album?.description ?? null);
}
