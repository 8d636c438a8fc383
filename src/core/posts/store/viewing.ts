// Reads that a share link counts for. Writes, comments and events use `readableBy`, which ignores it.
import { sql } from '../../../platform/db/sql.js';
import { readableBy, viewableBy } from '../../access/posts.js';
import type { Ctx } from '../../request/context.js';
import { batched, byId } from '../../request/loader.js';
import type { Post } from '../post.js';
import { readManyPosts } from './many-posts.js';
import { isAmong } from './read.js';

/** Gives `openedBy` to those of the posts that the caller sees only through their link. */
export async function markShared(ctx: Ctx, posts: Post[]): Promise<Post[]> {
  const { db, link } = ctx;
  if (!link || posts.length === 0) return posts;
  const ids = posts.map(({ id }) => id);
  const rows = await db.rows<[id: number]>(
    sql`SELECT p.id FROM posts p WHERE ${isAmong(db, readableBy(ctx), ids)}`,
  );
  const seenAnyway = new Set(rows.flat());
  return posts.map((post) => (seenAnyway.has(post.id) ? post : { ...post, openedBy: link }));
}

const load = batched(async (ctx, ids) =>
  byId(await markShared(ctx, await readManyPosts(ctx, viewableBy(ctx), ids))),
);

/** As `loadPost`, and also what the caller's link opens. */
export async function viewPost(ctx: Ctx, id: number): Promise<Post | null> {
  return (await load(ctx, id)) ?? null;
}
