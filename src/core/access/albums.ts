// Who may see which albums. An album never widens who sees a post: its posts obey `viewableIn`.
import { Sql, sql } from '../../platform/db/sql.js';
import { hasScope, NOBODY, SCOPES, standIn, seesOwn, type Actor } from './actor.js';
import { includesCaller, type Caller } from './audiences.js';

/** A condition on the album `a`. Only this file makes one. */
class AlbumAccess extends Sql {
  declare readonly isAlbumRule: true;
}

export type { AlbumAccess };

/** For jobs, commands and upkeep, whose reads reach no caller. */
export const ALL_ALBUMS = new AlbumAccess('TRUE');

function isForCaller(caller: Caller, owner: Sql, audience: Sql): Sql {
  const { actor } = caller;
  const isShared = includesCaller(audience, caller);
  return seesOwn(actor) ? sql`(${isShared} OR ${owner} = ${actor.id})` : isShared;
}

/** An album by its id, and in every list of albums. */
export function albumsFor(caller: Caller): AlbumAccess {
  const { text, values } = isForCaller(caller, sql`a.owner_id`, sql`a.audience`);
  return new AlbumAccess(text, values);
}

/** An album by its id, for looking alone: `albumsFor`, and the one that the caller's link opens. */
export function albumsViewableBy(caller: Caller): AlbumAccess {
  const linked = caller.link?.albumId;
  if (!linked) return albumsFor(caller);
  const { text, values } = sql`(${albumsFor(caller)} OR a.id = ${linked})`;
  return new AlbumAccess(text, values);
}

export function seesAlbum(caller: Caller, albumId: Sql | number): Sql {
  return sql`EXISTS (SELECT 1 FROM albums a WHERE a.id = ${albumId} AND ${albumsViewableBy(caller)})`;
}

/** The rows `n` of `album_counts` that add up to what `viewableIn` shows of an album. */
export function albumCountsFor(caller: Caller): Sql {
  const { link } = caller;
  const isLinked = link?.albumId
    ? sql`OR (n.album_id = ${link.albumId} AND n.author_id = ${link.ownerId})`
    : sql``;
  return sql`(${isForCaller(caller, sql`n.author_id`, sql`n.audience`)} ${isLinked})
    AND ${seesAlbum(caller, sql`n.album_id`)}`;
}

/** Whom a signed zip is for: a member with the scope that shows them the most, and a link. 0 is none. */
export type ZipGrant = `zip-${number}-${string}-${number}`;

/** A link without `originals` offers no zip of its album. */
export function mayHaveZip({ link }: Caller, albumId: number): boolean {
  return link?.albumId !== albumId || link.originals;
}

/** Null for a visitor, whose zip has a plain URL. */
export function grantForZip({ actor, link }: Caller, albumId: number): ZipGrant | null {
  const userId = actor.kind === 'member' ? actor.id : 0;
  const linkId = link?.albumId === albumId ? link.id : 0;
  const scope = SCOPES.find((each) => hasScope(actor, each)) ?? '';
  return userId || linkId ? `zip-${userId}-${scope}-${linkId}` : null;
}

/** As whom a zip with this grant is read, so long as their account is active and the link lives. */
export function holderOfZip(grant: string): { actor: Actor; linkId: number } {
  const [, userId, name, linkId] = grant.split('-');
  const scopes = SCOPES.filter((scope) => scope === name);
  const id = Number(userId);
  return { actor: id > 0 ? standIn(id, scopes) : NOBODY, linkId: Number(linkId) };
}
