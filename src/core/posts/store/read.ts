// Every read of whole posts. Each takes a rule from `core/access`, and applies it in the statement.
import type { SqlReader, SqlTransaction } from '../../../platform/db/database.js';
import { rowReader } from '../../../platform/db/model-sql.js';
import { limitTo, sql, type Sql } from '../../../platform/db/sql.js';
import { LISTED, type PostAccess } from '../../access/posts.js';
import { isId } from '../../input/fields.js';
import { postSelection, type Post } from '../post.js';

/** A post as a write sees it. */
export interface StoredPost extends Post {
  /** Whether the stored totals count it. */
  isListed: boolean;
}

export const RELATIONS = {
  author: { model: 'User', from: 'u' },
  photo: { model: 'Photo', from: 'ph' },
} as const;

const POST = rowReader<Post>('Post', postSelection, 'p', RELATIONS);

/** Every post has both, but LEFT keeps the planners from starting anywhere but at the posts. */
export const JOINS = sql`LEFT JOIN users u ON u.id = p.author_id LEFT JOIN photos ph ON ph.id = p.photo_id`;

/** The same test, in a form that no planner will pick an index for. */
export function unindexed(test: Sql): Sql {
  return sql`(${test}) IS TRUE`;
}

/** Whether the post `p` is one of these, and allowed. It finds them by their ids. */
export function isAmong({ dialect }: SqlReader, access: PostAccess, ids: readonly number[]): Sql {
  return sql`${dialect.isOneOf(sql`p.id`, ids.filter(isId))} AND ${unindexed(access)}`;
}

/** For the store's own files, whose `rest` holds the access rule. */
export async function selectPosts(reader: SqlReader, rest: Sql): Promise<Post[]> {
  const rows = await reader.rows(sql`SELECT ${POST.columns} FROM posts p ${JOINS} ${rest}`);
  return rows.map(POST.read);
}

/** In no order. */
export function readPosts(
  reader: SqlReader,
  access: PostAccess,
  ids: readonly number[],
): Promise<Post[]> {
  return selectPosts(reader, sql`WHERE ${isAmong(reader, access, ids)}`);
}

/** For going through many posts, a batch at a time, by id. */
export function postsAfter(
  reader: SqlReader,
  access: PostAccess,
  afterId: number,
  limit: number,
): Promise<Post[]> {
  return selectPosts(
    reader,
    sql`WHERE ${access} AND p.id > ${afterId} ORDER BY p.id ${limitTo(limit)}`,
  );
}

/** By id. For posts that the transaction has locked or inserted. */
export async function readStoredPosts(
  tx: SqlTransaction,
  access: PostAccess,
  ids: readonly number[],
): Promise<StoredPost[]> {
  const rows = await tx.rows(sql`SELECT ${POST.columns}, ${LISTED} FROM posts p ${JOINS}
    WHERE ${isAmong(tx, access, ids)} ORDER BY p.id`);
  return rows.map((row) => Object.assign(POST.read(row), { isListed: Boolean(row[POST.length]) }));
}

/**
 * Reads posts, and keeps others from changing them until the transaction ends. Whatever changes a
 * post, its comments or its likes starts here, which is what keeps the counts exact.
 */
export async function lockPosts(
  tx: SqlTransaction,
  access: PostAccess,
  ids: readonly number[],
): Promise<StoredPost[]> {
  await tx.rows(sql`SELECT id FROM posts WHERE ${tx.dialect.isOneOf(sql`id`, ids.filter(isId))}
    ORDER BY id ${tx.dialect.forUpdate}`);
  return readStoredPosts(tx, access, ids);
}
