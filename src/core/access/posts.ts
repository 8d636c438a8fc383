// Who may see which posts. Each rule is an SQL condition on the post `p`, and the stores read no
// post, comment or like without one. What a caller may not see does not exist for them.
import type { Config } from '../../platform/config/config.js';
import { Sql, sql } from '../../platform/db/sql.js';
import { daysAgo } from '../input/time.js';
import { seesOwn, standIn } from './actor.js';
import { circleOf, isAtLeast, type Caller } from './audiences.js';
import { isOpenedBy } from './share-links.js';

export type { Caller };

/** Only this folder makes one, so a store's signature shows that its caller has asked here. */
class PostAccess extends Sql {
  declare readonly isAccessRule: true;
}

export type { PostAccess };

function allow({ text, values }: Sql): PostAccess {
  return new PostAccess(text, values);
}

/** The partial indexes need these very words. */
export const PUBLISHED = sql`p.published AND p.deleted_at IS NULL`;

/** The posts that the board's lists and stored totals hold, for one caller or another. */
export const LISTED = sql`${PUBLISHED} AND ${isAtLeast(sql`p.audience`, 'MEMBERS')}`;

/** Each has totals of its own. */
export const LISTED_AUDIENCES = ['PUBLIC', 'MEMBERS'] as const;
export type ListedAudience = (typeof LISTED_AUDIENCES)[number];

/** Every post. For jobs, commands and upkeep, whose reads reach no caller. */
export const AS_SYSTEM = allow(sql`TRUE`);

const NONE = allow(sql`1 = 0`);
const LISTS = {
  PUBLIC: allow(sql`${PUBLISHED} AND ${isAtLeast(sql`p.audience`, 'PUBLIC')}`),
  MEMBERS: allow(LISTED),
};

/** An API key needs a scope to look at its owner's drafts, bin and posts that are not public. */
function own({ actor }: Caller, state: Sql): PostAccess {
  return seesOwn(actor) ? allow(sql`p.author_id = ${actor.id} AND ${state}`) : NONE;
}

function either(one: PostAccess, other: PostAccess): PostAccess {
  return other === NONE ? one : allow(sql`((${one}) OR (${other}))`);
}

/** The board's lists: the feed, a user's posts, search, trending and all comments. */
export function listedFor(caller: Caller): PostAccess {
  const circle = circleOf(caller);
  return circle ? LISTS[circle] : NONE;
}

/** All that `listedFor` leaves out, for a count to subtract. The partial indexes need these words. */
export function unlistedFor(caller: Caller): Sql {
  return sql`NOT (${listedFor(caller)})`;
}

const TAG_COUNTS = { PUBLIC: sql`post_count`, MEMBERS: sql`(post_count + members_count)` };

/** For a row of `tags`: on how many of the posts of `listedFor` it is. */
export function tagCountFor(caller: Caller): Sql {
  const circle = circleOf(caller);
  return circle ? TAG_COUNTS[circle] : sql`(post_count * 0)`;
}

export function privatePostsOf(caller: Caller): PostAccess {
  return own(caller, sql`${PUBLISHED} AND p.audience = 'PRIVATE'`);
}

export function draftsOf(caller: Caller): PostAccess {
  return own(caller, sql`NOT p.published AND p.deleted_at IS NULL`);
}

/** The posts that the caller can still restore. */
export function binOf(caller: Caller): PostAccess {
  return own(
    caller,
    sql`p.deleted_at IS NOT NULL AND p.deleted_at > ${daysAgo(caller.config.binDays)}
      AND NOT p.deleted_by_staff`,
  );
}

/** The caller's own in any state, but for those that staff removed: their export, or a retry. */
export function postedBy(caller: Caller): PostAccess {
  return own(caller, sql`NOT p.deleted_by_staff`);
}

/** A post by its id, with its comments and likes. */
export function readableBy(caller: Caller): PostAccess {
  return either(listedFor(caller), own(caller, sql`p.deleted_at IS NULL`));
}

/** A post by its id, for looking alone: `readableBy`, and what the caller's link opens. */
export function viewableBy(caller: Caller): PostAccess {
  return either(readableBy(caller), caller.link ? allow(isOpenedBy(caller.link.id)) : NONE);
}

/** The posts that an album shows. A link counts in its own album alone. */
export function viewableIn(caller: Caller, albumId: Sql | number): PostAccess {
  const { link } = caller;
  if (!link?.albumId) return readableBy(caller);
  const isLinked = sql`CAST(${albumId} AS INTEGER) = ${link.albumId} AND ${isOpenedBy(link.id)}`;
  return either(readableBy(caller), allow(isLinked));
}

/** A count of `p`, to sort or filter a list by. A link tells none, so in its album neither may. */
export function countShownIn(caller: Caller, albumId: number | null | undefined, count: Sql): Sql {
  if (albumId == null || albumId !== caller.link?.albumId) return count;
  return sql`(CASE WHEN ${readableBy(caller)} THEN ${count} ELSE 0 END)`;
}

/** What every member may see. Webhooks carry no more. */
export function readableByAnyMember(config: Config): PostAccess {
  return readableBy({ actor: standIn(0, null), config });
}

/** `readableBy` a login of this user, who may differ from row to row. */
export function readableByUser(config: Config, userId: Sql | number): PostAccess {
  const isOwn = sql`p.author_id = ${userId} AND p.deleted_at IS NULL`;
  return either(readableByAnyMember(config), allow(isOwn));
}

/** The posts on which the caller's own comments and likes go into their export. */
export function exportableBy(caller: Caller): PostAccess {
  return either(listedFor(caller), own(caller, sql`TRUE`));
}
