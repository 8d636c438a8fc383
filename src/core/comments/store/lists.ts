// Pages of the comments that a caller may see.
import { limitTo, sql, type Sql } from '../../../platform/db/sql.js';
import { listedFor, readableBy } from '../../access/posts.js';
import { encodeCursor, type Order } from '../../paging/cursor.js';
import {
  childPages,
  openWindow,
  sliceReader,
  sliceSql,
  type Page,
  type PageRequest,
  type Slice,
  type Window,
} from '../../paging/pages.js';
import { shownCount, type Post } from '../../posts/post.js';
import { isAmong } from '../../posts/store/read.js';
import { readTotals } from '../../posts/store/totals.js';
import type { Ctx } from '../../request/context.js';
import { wholeByParent, wholeRows } from '../../limits/long-rows.js';
import { slowReader } from '../../limits/slow-reader.js';
import type { Comment } from '../comment.js';
import { postIsAllowed } from './read.js';
import { selectManyComments } from './short-comments.js';

/** Ids rise with time, so this is oldest first. */
const ORDER: Order<Comment> = { name: 'comments', descending: false, idColumn: sql`c.id` };

/** The comments of a post that the caller has found, or with null those of the board's lists. */
export type Thread = Post | null;

/** A post in the bin keeps its comments, and shows none. */
export function countOn(post: Post): number {
  return post.deletedAt ? 0 : shownCount(post, 'commentCount');
}

export function inThread(ctx: Ctx, thread: Thread): Sql {
  return thread
    ? sql`c.post_id = ${thread.id} AND ${postIsAllowed(readableBy(ctx), thread.id)}`
    : postIsAllowed(listedFor(ctx), sql`c.post_id`);
}

/** A FROM clause with the first comments of each of these posts that the caller may read. */
export function firstOfEachPost(
  ctx: Ctx,
  postIds: number[],
  { where, orderBy, limit }: Omit<Window<Comment>, 'toPage'>,
): Sql {
  const { db } = ctx;
  return db.dialect.firstChildren({
    table: sql`comments c`,
    alias: sql`c`,
    parentColumn: sql`c.post_id`,
    parents: sql`SELECT p.id FROM posts p WHERE ${isAmong(db, readableBy(ctx), postIds)}`,
    where,
    orderBy,
    limit,
  });
}

const pageOnPost = childPages<Comment>(
  () => ORDER,
  async (ctx, postIds, window) => {
    const from = firstOfEachPost(ctx, postIds, window);
    const found = await selectManyComments(ctx, ctx.db, sql`ORDER BY ${window.orderBy}`, from);
    return wholeByParent(found, ({ postId }) => postId);
  },
);

/** Any number of comments on hidden posts can lie between those of a page. */
async function pageOfAll(ctx: Ctx, request: PageRequest): Promise<Page<Comment>> {
  const { where, orderBy, limit, toPage } = openWindow(ctx, ORDER, request);
  const rest = sql`WHERE ${inThread(ctx, null)} AND ${where} ORDER BY ${orderBy} ${limitTo(limit)}`;
  const { rows, wholeOf } = await selectManyComments(ctx, slowReader(ctx), rest);
  return toPage(rows.map(wholeOf));
}

export function cursorOfComment(comment: Comment): string {
  return encodeCursor(ORDER, comment);
}

export function pageOfComments(
  ctx: Ctx,
  thread: Thread,
  request: PageRequest,
): Promise<Page<Comment>> {
  if (!thread) return pageOfAll(ctx, request);
  return pageOnPost(ctx, countOn(thread) > 0 ? thread.id : null, request);
}

export async function listComments(ctx: Ctx, thread: Thread, slice: Slice): Promise<Comment[]> {
  if (thread && countOn(thread) === 0) return [];
  const reader = thread ? sliceReader(ctx, slice) : slowReader(ctx);
  const rest = sql`WHERE ${inThread(ctx, thread)} ORDER BY c.id ${sliceSql(slice)}`;
  return wholeRows(await selectManyComments(ctx, reader, rest));
}

export async function countComments(ctx: Ctx, thread: Thread): Promise<number> {
  return thread ? countOn(thread) : (await readTotals(ctx)).comments;
}
