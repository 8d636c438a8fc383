// Reads many comments without their long texts. See `limits/long-rows.ts`.
import type { SqlReader } from '../../../platform/db/database.js';
import { rowReader } from '../../../platform/db/model-sql.js';
import { Sql, sql } from '../../../platform/db/sql.js';
import { readableBy } from '../../access/posts.js';
import { SHORT_BYTES, readLongRows, type WholeOf } from '../../limits/long-rows.js';
import type { Ctx } from '../../request/context.js';
import { commentSelection, type Comment } from '../comment.js';
import { AUTHOR, readComments } from './read.js';

const SHORT_COMMENT = rowReader<Comment>(
  'Comment',
  commentSelection,
  'c',
  { author: AUTHOR },
  {
    text: new Sql(`CASE WHEN octet_length(c.text) <= ${SHORT_BYTES} THEN c.text ELSE '' END`),
  },
);

/** As `selectComments`, but a long comment comes with an empty text. Test each with `isShort`. */
export async function selectShortComments(
  reader: SqlReader,
  rest: Sql,
  from = sql`comments c`,
): Promise<Comment[]> {
  const rows = await reader.rows(sql`SELECT ${SHORT_COMMENT.columns} FROM ${from} ${rest}`);
  return rows.map(SHORT_COMMENT.read);
}

export function isShort({ text }: Comment): boolean {
  return text !== '' && Buffer.byteLength(text) <= SHORT_BYTES;
}

/** Reads what `selectShortComments` left out. */
export function readLongTexts(ctx: Ctx, comments: Comment[]): Promise<WholeOf<Comment>> {
  const longIds = comments.filter((comment) => !isShort(comment)).map(({ id }) => id);
  return readLongRows(ctx, longIds, (ids) => readComments(ctx.db, readableBy(ctx), ids));
}
