// Every read of comments. A comment follows its post, so each takes an access rule for posts.
import type { SqlReader } from '../../../platform/db/database.js';
import { rowReader } from '../../../platform/db/model-sql.js';
import { limitTo, sql, type Sql } from '../../../platform/db/sql.js';
import type { PostAccess } from '../../access/posts.js';
import { isId } from '../../input/fields.js';
import { commentSelection, type Comment } from '../comment.js';

/** With a join, PostgreSQL would sometimes read all users. */
export const AUTHOR = {
  model: 'User',
  from: {
    id: sql`c.author_id`,
    username: sql`(SELECT u.username FROM users u WHERE u.id = c.author_id)`,
  },
} as const;

const COMMENT = rowReader<Comment>('Comment', commentSelection, 'c', { author: AUTHOR });

/** Whether the rule allows the post with this id. */
export function postIsAllowed(access: PostAccess, postId: Sql | number): Sql {
  return sql`(SELECT ${access} FROM posts p WHERE p.id = ${postId})`;
}

/** For the store's own files, whose `rest` or `from` holds the access rule. */
export async function selectComments(
  reader: SqlReader,
  rest: Sql,
  from = sql`comments c`,
): Promise<Comment[]> {
  const rows = await reader.rows(sql`SELECT ${COMMENT.columns} FROM ${from} ${rest}`);
  return rows.map(COMMENT.read);
}

export function whereAmong(
  { dialect }: SqlReader,
  access: PostAccess,
  ids: readonly number[],
): Sql {
  const isWanted = dialect.isOneOf(sql`c.id`, ids.filter(isId));
  return sql`WHERE ${isWanted} AND ${postIsAllowed(access, sql`c.post_id`)}`;
}

/** In no order. */
export function readComments(
  reader: SqlReader,
  access: PostAccess,
  ids: readonly number[],
): Promise<Comment[]> {
  return selectComments(reader, whereAmong(reader, access, ids));
}

/** For going through one user's comments, a batch at a time, by id. */
export function commentsAfter(
  reader: SqlReader,
  access: PostAccess,
  { authorId, afterId, limit }: { authorId: number; afterId: number; limit: number },
): Promise<Comment[]> {
  return selectComments(
    reader,
    sql`WHERE c.author_id = ${authorId} AND c.id > ${afterId}
      AND ${postIsAllowed(access, sql`c.post_id`)} ORDER BY c.id ${limitTo(limit)}`,
  );
}
