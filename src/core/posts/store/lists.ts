// Pages of the lists that a caller may see.
import { limitTo, sql, type Sql } from '../../../platform/db/sql.js';
import { listedFor } from '../../access/posts.js';
import { encodeCursor } from '../../paging/cursor.js';
import {
  childPages,
  openWindow,
  orderSql,
  sliceReader,
  sliceSql,
  type Page,
  type PageRequest,
  type Slice,
} from '../../paging/pages.js';
import type { Ctx } from '../../request/context.js';
import { wholeByParent, wholeRows } from '../../limits/long-rows.js';
import { slowReader } from '../../limits/slow-reader.js';
import type { PostQuery } from '../post-query.js';
import type { Post } from '../post.js';
import { pageInAlbumOrder } from './album-pages.js';
import { selectManyPosts } from './many-posts.js';
import { postOrder } from './order.js';
import { accessOf, planPaging } from './plan.js';
import { markShared } from './viewing.js';

/** Picks the page by ids, so that the posts which are passed over or sorted out are never joined. */
function idsFirst(rest: Sql, orderBy: Sql): Sql {
  return sql`WHERE p.id IN (SELECT p.id FROM posts p ${rest}) ORDER BY ${orderBy}`;
}

export async function pageOfPosts(
  ctx: Ctx,
  query: PostQuery,
  request: PageRequest,
): Promise<Page<Post>> {
  if (query.inAlbumOrder) return pageInAlbumOrder(ctx, query, request);
  const window = openWindow(ctx, postOrder(ctx, query), request);
  const { where, isIndexed } = await planPaging(ctx, query);
  const rest = sql`WHERE ${where} AND ${window.where}
    ORDER BY ${window.orderBy} ${limitTo(window.limit)}`;
  // SQLite walks the order's index and stops. PostgreSQL may rather read every match, and sort.
  const maySort = !isIndexed && ctx.db.dialect.name === 'postgresql';
  const { rows, wholeOf } = await selectManyPosts(
    ctx,
    isIndexed ? ctx.db : slowReader(ctx),
    accessOf(ctx, query),
    maySort ? idsFirst(rest, window.orderBy) : rest,
  );
  const page = window.toPage(rows.map(wholeOf));
  return ctx.link ? { ...page, items: await markShared(ctx, page.items) } : page;
}

/** Null for a draft, a private post or a deleted one, which has no place in the board's lists. */
export function cursorIn(ctx: Ctx, query: PostQuery, post: Post): string | null {
  if (!post.published || post.deletedAt) return null;
  const isUnlisted = post.audience === 'PRIVATE' || post.openedBy !== undefined;
  if (isUnlisted && query.filter?.albumId == null) return null;
  return encodeCursor(postOrder(ctx, query), post);
}

export async function listPosts(ctx: Ctx, query: PostQuery, slice: Slice): Promise<Post[]> {
  const order = postOrder(ctx, query);
  const orderBy = orderSql(order, order.descending);
  const { where, isIndexed } = await planPaging(ctx, query);
  const reader = isIndexed ? sliceReader(ctx, slice) : slowReader(ctx);
  const rest = idsFirst(sql`WHERE ${where} ORDER BY ${orderBy} ${sliceSql(slice)}`, orderBy);
  return wholeRows(await selectManyPosts(ctx, reader, accessOf(ctx, query), rest));
}

/** A user's published posts, newest first. */
export const pageOfPostsBy = childPages<Post>(
  (ctx) => postOrder(ctx, {}),
  async (ctx, authorIds, { where, orderBy, limit }) => {
    const { db } = ctx;
    const from = db.dialect.firstChildren({
      table: sql`posts p`,
      alias: sql`p`,
      parentColumn: sql`p.author_id`,
      parents: sql`SELECT id FROM users WHERE ${db.dialect.isOneOf(sql`id`, authorIds)}`,
      where: sql`${listedFor(ctx)} AND ${where}`,
      orderBy,
      limit,
    });
    const found = await selectManyPosts(ctx, db, listedFor(ctx), sql`ORDER BY ${orderBy}`, from);
    return wholeByParent(found, (post) => post.author.id);
  },
);
