import type { SqlTransaction } from '../../platform/db/database.js';
import { readableBy } from '../access/posts.js';
import { NotFound } from '../errors/errors.js';
import { lockPosts, type StoredPost } from '../posts/store/read.js';
import type { Ctx } from '../request/context.js';
import { batched, byId } from '../request/loader.js';
import type { Comment } from './comment.js';
import { readComments } from './store/read.js';
import { readManyComments } from './store/short-comments.js';

const load = batched(async (ctx, ids) => byId(await readManyComments(ctx, ids)));

/** Null for a comment that the caller may not see. */
export async function loadComment(ctx: Ctx, id: number): Promise<Comment | null> {
  return (await load(ctx, id)) ?? null;
}

export async function findComment(ctx: Ctx, id: number): Promise<Comment> {
  const comment = await load(ctx, id);
  if (!comment) throw new NotFound('Comment');
  return comment;
}

/** Locks a comment's post, and reads both again, since either may have changed or gone. */
export async function lockComment(
  ctx: Ctx,
  tx: SqlTransaction,
  { id, postId }: Comment,
): Promise<{ comment: Comment; post: StoredPost }> {
  const [post] = await lockPosts(tx, readableBy(ctx), [postId]);
  const [comment] = await readComments(tx, readableBy(ctx), [id]);
  if (!post || !comment) throw new NotFound('Comment');
  return { comment, post };
}
