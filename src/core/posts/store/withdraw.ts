import type { SqlTransaction } from '../../../platform/db/database.js';
import { MODELS, quoted } from '../../../platform/db/models.js';
import { SLICE_ROWS, sliceOf } from '../../../platform/db/slices.js';
import { limitTo, sql, type Sql } from '../../../platform/db/sql.js';
import { AS_SYSTEM } from '../../access/posts.js';
import { lockPosts, type StoredPost } from './read.js';
import { changeCounts } from './write.js';

const COUNTED = { Comment: 'comments', Like: 'likes' } as const;
/** Each is read whole, and has its count changed in several indexes. */
const POSTS_IN_A_SLICE = 100;

type Row = [postId: number, id: number];

export interface Withdrawn {
  post: StoredPost;
  /** Of the comment, or of the user who liked the post. */
  id: number;
}

/** Deletes a slice of the comments or likes that match, and lowers the counts. */
export async function withdrawSome(
  tx: SqlTransaction,
  model: keyof typeof COUNTED,
  where: Sql,
): Promise<Withdrawn[]> {
  const { isOneOf } = tx.dialect;
  const table = quoted(MODELS[model].name);
  const columns = model === 'Comment' ? sql`post_id, id` : sql`post_id, user_id`;
  const found = await tx.rows<Row>(
    sql`SELECT ${columns} FROM ${table} WHERE ${where} ${limitTo(SLICE_ROWS)}`,
  );
  if (found.length === 0) return [];
  const postIds = [...new Set(found.map(([postId]) => postId))].slice(0, POSTS_IN_A_SLICE);
  const posts = await lockPosts(tx, AS_SYSTEM, postIds);
  const ids = found.filter(([postId]) => postIds.includes(postId)).map(([, id]) => id);
  // Comments have no index by author and post, so each slice would read all that the author has left.
  const slice =
    model === 'Comment'
      ? isOneOf(sql`id`, ids)
      : sliceOf(tx, MODELS.Like, sql`${where} AND ${isOneOf(sql`post_id`, postIds)}`);
  const removed = await tx.rows<Row>(sql`DELETE FROM ${table} WHERE ${slice} RETURNING ${columns}`);
  // Another writer took these before the lock did, and there may be more.
  if (removed.length === 0) return withdrawSome(tx, model, where);
  const idsOf = new Map<number, number[]>(postIds.map((postId) => [postId, []]));
  for (const [postId, id] of removed) idsOf.get(postId)?.push(id);
  await changeCounts(
    tx,
    COUNTED[model],
    posts.map((post) => ({ post, change: -(idsOf.get(post.id)?.length ?? 0) })),
  );
  return posts.flatMap((post) => idsOf.get(post.id)?.map((id) => ({ post, id })) ?? []);
}
