import type { SqlTransaction } from '../../platform/db/database.js';
import { readableBy } from '../access/posts.js';
import { NotFound } from '../errors/errors.js';
import type { Ctx } from '../request/context.js';
import { batched, byId } from '../request/loader.js';
import type { Post } from './post.js';
import { readManyPosts } from './store/many-posts.js';
import { lockPosts, type StoredPost } from './store/read.js';

const load = batched(async (ctx, ids) => byId(await readManyPosts(ctx, readableBy(ctx), ids)));

/** Null for a post that the caller may not see. */
export async function loadPost(ctx: Ctx, id: number): Promise<Post | null> {
  return (await load(ctx, id)) ?? null;
}

export async function findPost(ctx: Ctx, id: number): Promise<Post> {
  const post = await load(ctx, id);
  if (!post) throw new NotFound('Post');
  return post;
}

/** As `findPost`, and nobody else can change the post until the transaction ends. */
export async function lockPost(ctx: Ctx, tx: SqlTransaction, id: number): Promise<StoredPost> {
  const [post] = await lockPosts(tx, readableBy(ctx), [id]);
  if (!post) throw new NotFound('Post');
  return post;
}
