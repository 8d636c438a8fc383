// Who liked a post, and what a user has liked. The latest like comes first.
import type { SqlTime } from '../../../platform/db/database.js';
import { limitTo, sql, type Sql } from '../../../platform/db/sql.js';
import { readableBy } from '../../access/posts.js';
import type { User } from '../../accounts/user.js';
import { slowReader } from '../../limits/slow-reader.js';
import type { Order } from '../../paging/cursor.js';
import { childPages, openWindow, type Page, type PageRequest } from '../../paging/pages.js';
import type { Ctx } from '../../request/context.js';
import { byId, groupBy } from '../../request/loader.js';
import type { Post } from '../post.js';
import { readManyPosts } from './many-posts.js';
import { isAmong } from './read.js';

interface Liked {
  likedAt: Date;
}

export type Liker = User & Liked & { postId: number };
export type LikedPost = Post & Liked;

function latestFirst(name: string, idColumn: Sql): Order<Liked> {
  const key = { column: sql`l.created`, type: 'time', of: (item: Liked) => item.likedAt } as const;
  return { name, descending: true, idColumn, key };
}

export const pageOfLikersOf = childPages<Liker>(
  () => latestFirst('likers', sql`l.user_id`),
  async (ctx, postIds, { where, orderBy, limit }) => {
    const { db } = ctx;
    const likes = db.dialect.firstChildren({
      table: sql`likes l`,
      alias: sql`l`,
      parentColumn: sql`l.post_id`,
      parents: sql`SELECT p.id FROM posts p WHERE ${isAmong(db, readableBy(ctx), postIds)}`,
      where,
      orderBy,
      limit,
    });
    const rows = await db.rows<[postId: number, id: number, username: string, at: SqlTime]>(sql`
      SELECT l.post_id, l.user_id, (SELECT u.username FROM users u WHERE u.id = l.user_id), l.created
      FROM ${likes} ORDER BY ${orderBy}`);
    return groupBy(
      rows.map(([postId, id, username, at]) => ({ postId, id, username, likedAt: new Date(at) })),
      ({ postId }) => postId,
    );
  },
);

function likesOf(ctx: Ctx, userId: number): Sql {
  return sql`FROM likes l WHERE l.user_id = ${userId}
    AND (SELECT ${readableBy(ctx)} FROM posts p WHERE p.id = l.post_id)`;
}

export async function pageOfPostsLikedBy(
  ctx: Ctx,
  userId: number,
  request: PageRequest,
): Promise<Page<LikedPost>> {
  const order = latestFirst('liked posts', sql`l.post_id`);
  const { where, orderBy, limit, toPage } = openWindow<LikedPost>(ctx, order, request);
  const likes = await slowReader(ctx).rows<[postId: number, at: SqlTime]>(sql`
    SELECT l.post_id, l.created ${likesOf(ctx, userId)} AND ${where}
    ORDER BY ${orderBy} ${limitTo(limit)}`);
  const ids = likes.map(([id]) => id);
  const posts = byId(await readManyPosts(ctx, readableBy(ctx), ids));
  return toPage(
    likes.map(([id, at]) => {
      const post = posts.get(id);
      return post ? { ...post, likedAt: new Date(at) } : null;
    }),
  );
}

export async function countPostsLikedBy(ctx: Ctx, userId: number): Promise<number> {
  const [row] = await slowReader(ctx).rows<[number]>(sql`SELECT count(*) ${likesOf(ctx, userId)}`);
  return row?.[0] ?? 0;
}
