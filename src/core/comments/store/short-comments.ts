// Reads many comments without their long texts. See `limits/long-rows.ts`.
import type { SqlReader } from '../../../platform/db/database.js';
import { rowReader } from '../../../platform/db/model-sql.js';
import { sql, type Sql } from '../../../platform/db/sql.js';
import { readableBy } from '../../access/posts.js';
import {
  MOST_READ_WHOLE,
  readLongRows,
  SHORT_BYTES,
  unlessLong,
  UNREAD,
  wholeRows,
  type Found,
} from '../../limits/long-rows.js';
import type { Ctx } from '../../request/context.js';
import { commentSelection, type Comment } from '../comment.js';
import { AUTHOR, readComments, whereAmong } from './read.js';

const SHORT_COMMENT = rowReader<Comment>(
  'Comment',
  commentSelection,
  'c',
  { author: AUTHOR },
  { text: unlessLong('c.text') },
);

/** As `selectComments`, but a long comment comes without its text. Test each with `isShort`. */
export async function selectShortComments(
  reader: SqlReader,
  rest: Sql,
  from = sql`comments c`,
): Promise<Comment[]> {
  const rows = await reader.rows(sql`SELECT ${SHORT_COMMENT.columns} FROM ${from} ${rest}`);
  return rows.map(SHORT_COMMENT.read);
}

const isUnread = ({ text }: Comment): boolean => text === UNREAD;

export function isShort(comment: Comment): boolean {
  return !isUnread(comment) && Buffer.byteLength(comment.text) <= SHORT_BYTES;
}

/** `rest` or `from` holds the access rule. */
export async function selectManyComments(
  ctx: Ctx,
  reader: SqlReader,
  rest: Sql,
  from?: Sql,
): Promise<Found<Comment>> {
  const comments = await selectShortComments(reader, rest, from);
  return readLongRows(ctx, comments, isUnread, (ids) => readComments(ctx.db, readableBy(ctx), ids));
}

/** Those that the caller may see, in no order. */
export async function readManyComments(ctx: Ctx, ids: number[]): Promise<Comment[]> {
  const [{ db }, access] = [ctx, readableBy(ctx)];
  if (ids.length <= MOST_READ_WHOLE) return readComments(db, access, ids);
  return wholeRows(await selectManyComments(ctx, db, whereAmong(db, access, ids)));
}
