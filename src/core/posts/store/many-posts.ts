// Reads the posts of a list, or of many lists at once. See `limits/long-rows.ts`.
import type { SqlReader } from '../../../platform/db/database.js';
import { rowReader } from '../../../platform/db/model-sql.js';
import { sql, type Sql } from '../../../platform/db/sql.js';
import type { PostAccess } from '../../access/posts.js';
import {
  MOST_READ_WHOLE,
  readLongRows,
  unlessLong,
  UNREAD,
  wholeRows,
  type Found,
} from '../../limits/long-rows.js';
import type { Ctx } from '../../request/context.js';
import { postSelection, type Post } from '../post.js';
import { isAmong, JOINS, readPosts, RELATIONS } from './read.js';

const SHORT_POST = rowReader<Post>('Post', postSelection, 'p', RELATIONS, {
  description: unlessLong('p.description'),
  altText: unlessLong('p.alt_text'),
  tags: unlessLong('p.tags'),
});

function isLong({ description, altText, tags }: Post): boolean {
  return description === UNREAD || altText === UNREAD || tags === UNREAD;
}

/** `rest` or `from` holds `access`. */
export async function selectManyPosts(
  ctx: Ctx,
  reader: SqlReader,
  access: PostAccess,
  rest: Sql,
  from = sql`posts p`,
): Promise<Found<Post>> {
  const rows = await reader.rows(sql`SELECT ${SHORT_POST.columns} FROM ${from} ${JOINS} ${rest}`);
  return readLongRows(ctx, rows.map(SHORT_POST.read), isLong, (ids) =>
    readPosts(ctx.db, access, ids),
  );
}

/** In no order. */
export async function readManyPosts(ctx: Ctx, access: PostAccess, ids: number[]): Promise<Post[]> {
  const { db } = ctx;
  if (ids.length <= MOST_READ_WHOLE) return readPosts(db, access, ids);
  return wholeRows(await selectManyPosts(ctx, db, access, sql`WHERE ${isAmong(db, access, ids)}`));
}
