import type { Prisma, Transaction } from '../../platform/db/database.js';
import { recountPosts } from './derived.js';
import { postSelection, type Post } from './post.js';

/** Changes a post that the transaction has locked, and the counts that hang on it. */
export async function savePost(
  tx: Transaction,
  before: Post,
  data: Prisma.PostUncheckedUpdateInput,
): Promise<Post> {
  const after = await tx.models.post.update({
    where: { id: before.id },
    data,
    select: postSelection,
  });
  await recountPosts(tx, { before: [before], after: [after] });
  return after;
}
