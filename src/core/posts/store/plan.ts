// Which posts a list holds, and which index serves it. No index can serve every filter in every
// order, and the planners guess badly here, so the choice is made by looking: few matches are
// fetched and sorted, and many are met soon enough by walking the order's index.
import { joinSql, limitTo, sql, type Sql } from '../../../platform/db/sql.js';
import {
  binOf,
  draftsOf,
  listedFor,
  privatePostsOf,
  viewableIn,
  type Caller,
  type PostAccess,
} from '../../access/posts.js';
import { seesAlbum } from '../../access/albums.js';
import { isId } from '../../input/fields.js';
import { orderSql, sliceSql } from '../../paging/pages.js';
import type { Ctx } from '../../request/context.js';
import { slowReader } from '../../limits/slow-reader.js';
import { sortingOf, type ListName, type PostQuery } from '../post-query.js';
import { conditionsOf, type Condition } from './filter.js';
import { postOrder } from './order.js';
import { isAmong, unindexed } from './read.js';

const ACCESS: Record<ListName, (caller: Caller) => PostAccess> = {
  feed: listedFor,
  drafts: draftsOf,
  bin: binOf,
  private: privatePostsOf,
};

export function accessOf(caller: Caller, { list = 'feed', filter }: PostQuery): PostAccess {
  if (list !== 'feed' || filter?.albumId == null) return ACCESS[list](caller);
  return viewableIn(caller, isId(filter.albumId) ? filter.albumId : 0);
}

/** Starts from the album's published posts, and so costs as much as the album is large. */
function whereInAlbum(ctx: Ctx, query: PostQuery, albumId: number, conditions: Condition[]): Sql {
  const id = isId(albumId) ? albumId : 0;
  const isHeld = sql`p.id IN (SELECT post_id FROM album_posts
    WHERE album_id = ${id} AND audience IS NOT NULL AND ${seesAlbum(ctx, id)})`;
  const tests = [accessOf(ctx, query), ...conditions.map(({ test }) => test)];
  return joinSql([isHeld, ...tests.map(unindexed)], ' AND ');
}

const FEW = 1000;

function candidatesOf(ctx: Ctx, { test, candidates }: Condition): Sql {
  return candidates ?? sql`SELECT p.id AS post_id FROM posts p WHERE ${listedFor(ctx)} AND ${test}`;
}

async function fewCandidates(ctx: Ctx, condition: Condition): Promise<number[] | null> {
  const [reader, source] = [slowReader(ctx), candidatesOf(ctx, condition)];
  // Asked first, since a thousand rows take longer to pass on than to find.
  const [oneTooMany] = await reader.rows(sql`${source} ${sliceSql({ offset: FEW, limit: 1 })}`);
  if (oneTooMany) return null;
  const rows = await reader.rows<[id: number]>(sql`${source} ${limitTo(FEW + 1)}`);
  return rows.length > FEW ? null : rows.flat();
}

/** With so many matches among its first entries, an index soon fills a page. */
const SAMPLE = { entries: 500, matches: 5 };

/** Whether the tests pass often at the start of the order's index, as `walked` narrows it. */
async function areMetSoon(ctx: Ctx, query: PostQuery, walked: Sql, tests: Sql[]): Promise<boolean> {
  const order = postOrder(ctx, query);
  const rows = await slowReader(ctx).rows(sql`SELECT p.id FROM posts p
    WHERE p.id IN (SELECT p.id FROM posts p WHERE ${walked}
      ORDER BY ${orderSql(order, order.descending)} ${limitTo(SAMPLE.entries)})
    AND ${joinSql(tests, ' AND ')} ${limitTo(SAMPLE.matches)}`);
  return rows.length === SAMPLE.matches;
}

/**
 * Matches that lie far along an index are mostly from one stretch of time, and so of ids. Every
 * index holds the id, so the walk can pass the other posts without reading them.
 */
async function withinIdsOf(ctx: Ctx, condition: Condition): Promise<Sql> {
  // The signs keep the planners from walking all ids in their order.
  const [span] = await slowReader(ctx).rows<[least: number | null, most: number | null]>(
    sql`SELECT min(+post_id), max(+post_id) FROM (${candidatesOf(ctx, condition)}) matches`,
  );
  return ctx.db.dialect.idBetween(sql`p.id`, span?.[0] ?? 0, span?.[1] ?? 0);
}

export interface Plan {
  where: Sql;
  /** Whether the order's index holds just the list's posts, so that a page reads no others. */
  isIndexed: boolean;
}

/** How to read a page of the list in its order. */
export async function planPaging(ctx: Ctx, query: PostQuery): Promise<Plan> {
  const { list = 'feed', filter } = query;
  const conditions = filter ? await conditionsOf(ctx, filter) : [];
  if (filter?.albumId != null) {
    return { where: whereInAlbum(ctx, query, filter.albumId, conditions), isIndexed: false };
  }
  return list === 'feed' && conditions.length === 0
    ? { where: listedFor(ctx), isIndexed: true }
    : { where: await wherePaging(ctx, query, conditions), isIndexed: false };
}

async function wherePaging(ctx: Ctx, query: PostQuery, conditions: Condition[]): Promise<Sql> {
  const { list = 'feed' } = query;
  const access = ACCESS[list](ctx);
  const tests = conditions.map(({ test }) => unindexed(test));
  if (list !== 'feed') return joinSql([access, ...tests], ' AND ');

  const { by } = sortingOf(query);
  const unbounded = conditions.filter(({ bounds }) => !bounds?.[by]);
  for (const condition of unbounded) {
    const ids = await fewCandidates(ctx, condition);
    if (ids) return joinSql([isAmong(ctx.db, access, ids), ...tests], ' AND ');
  }
  const bounds = conditions.flatMap(({ bounds }) => bounds?.[by] ?? []);
  const walked = joinSql([access, ...bounds], ' AND ');
  const spans: Sql[] = [];
  if (unbounded.length > 0 && !(await areMetSoon(ctx, query, walked, tests))) {
    for (const condition of unbounded) spans.push(await withinIdsOf(ctx, condition));
  }
  return joinSql([walked, ...spans, ...tests], ' AND ');
}

/** The WHERE clause that finds every post of the list, given the conditions of its filter. */
export function whereCounting(ctx: Ctx, query: PostQuery, conditions: Condition[]): Sql {
  const { list = 'feed', filter } = query;
  if (filter?.albumId != null) return whereInAlbum(ctx, query, filter.albumId, conditions);
  const tests = conditions.map(({ test, candidates, isExact }) =>
    candidates ? sql`p.id IN (${candidates}) AND ${isExact ? sql`TRUE` : unindexed(test)}` : test,
  );
  return joinSql([ACCESS[list](ctx), ...tests], ' AND ');
}
