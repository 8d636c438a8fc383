// The comments of posts, read so that no statement gives more than about a megabyte.
import { limitTo, sql } from '../../../platform/db/sql.js';
import type { Post } from '../../posts/post.js';
import { LONG_PER_SLICE } from '../../limits/long-rows.js';
import type { Ctx } from '../../request/context.js';
import { groupBy } from '../../request/loader.js';
import type { Comment } from '../comment.js';
import { countOn, firstOfEachPost, inThread } from './lists.js';
import { selectComments } from './read.js';
import { isShort, selectShortComments } from './short-comments.js';

const FEW = 1000;
const SHORT_PER_SLICE = 500;

/**
 * The first `most` comments of each post, by post id, for as many posts as one quick statement can
 * serve. A post without an entry has too many comments, or a long one: use `commentSlices` for it.
 */
export async function fewShortComments(
  ctx: Ctx,
  posts: Post[],
  most: number,
): Promise<Map<number, Comment[]>> {
  const whole = new Map<number, Comment[]>();
  const ids: number[] = [];
  let room = FEW;
  for (const post of posts) {
    const count = Math.min(countOn(post), most);
    if (count === 0) {
      whole.set(post.id, []);
    } else if (count <= room) {
      ids.push(post.id);
      room -= count;
    }
  }
  if (ids.length === 0) return whole;
  // One more than a few, since comments may have come after the post was read.
  const limit = Math.min(most, FEW + 1);
  const from = firstOfEachPost(ctx, ids, { where: sql`TRUE`, orderBy: sql`c.id`, limit });
  const found = await selectShortComments(ctx.db, sql`ORDER BY c.id`, from);
  for (const [postId, comments] of groupBy(found, (comment) => comment.postId)) {
    if (comments.length <= FEW && comments.every(isShort)) whole.set(postId, comments);
  }
  return whole;
}

/** The first `most` comments of a post, oldest first. No slice is empty. */
export async function* commentSlices(
  ctx: Ctx,
  post: Post,
  most: number,
): AsyncGenerator<Comment[]> {
  let [lastId, missing, expectsLong] = [0, most, false];
  while (missing > 0) {
    const limit = Math.min(missing, expectsLong ? LONG_PER_SLICE : SHORT_PER_SLICE);
    const rest = sql`WHERE ${inThread(ctx, post)} AND c.id > ${lastId}
      ORDER BY c.id ${limitTo(limit)}`;
    const select: typeof selectComments = expectsLong ? selectComments : selectShortComments;
    const found = await select(ctx.db, rest);
    const firstLong = found.findIndex((comment) => !isShort(comment));
    const slice = expectsLong || firstLong < 0 ? found : found.slice(0, firstLong);
    if (slice.length > 0) yield slice;
    if (found.length < limit && slice.length === found.length) return;
    lastId = slice.at(-1)?.id ?? lastId;
    missing -= slice.length;
    expectsLong = firstLong >= 0;
  }
}
