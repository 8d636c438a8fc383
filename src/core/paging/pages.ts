// Keyset paging: a page starts from its cursor's place in an index, so every page costs the same.
import type { SqlReader } from '../../platform/db/database.js';
import { joinSql, limitTo, sql, type Sql } from '../../platform/db/sql.js';
import type { Ctx } from '../request/context.js';
import { decodeCursor, encodeCursor, type Order, type Place } from './cursor.js';
import { BadArgument } from '../errors/errors.js';
import { batched, oncePerTurn, type Loader } from '../request/loader.js';
import { slowReader } from '../limits/slow-reader.js';

/** Relay's arguments. With neither `first` nor `last`, `before` alone pages backwards. */
export interface PageRequest {
  first?: number | null | undefined;
  after?: string | null | undefined;
  last?: number | null | undefined;
  before?: string | null | undefined;
}

/** For clients that page by number or offset. */
export interface Slice {
  offset: number;
  limit: number;
}

export interface Page<Item> {
  items: Item[];
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  /** Of one of `items`. */
  cursorOf(item: Item): string;
}

/** The SQL for one page, and the way from its rows to the page. */
export interface Window<Item> {
  where: Sql;
  orderBy: Sql;
  /** One more than the page holds, to learn whether another follows. */
  limit: number;
  /** A null stands for a row that has gone since it was found. */
  toPage: (found: (Item | null)[]) => Page<Item>;
}

export function checkPageSize(ctx: Ctx, size: number): number {
  const { maxPageSize } = ctx.config;
  if (size < 0 || size > maxPageSize) {
    throw new BadArgument(`A page holds from 0 to ${maxPageSize} items (SHOEBOX_MAX_PAGE_SIZE).`);
  }
  return size;
}

export function defaultPageSize({ config }: Ctx): number {
  return Math.min(config.pageSize, config.maxPageSize);
}

export function orderSql<Item>({ key, idColumn }: Order<Item>, descending: boolean): Sql {
  const direction = descending ? sql`DESC` : sql`ASC`;
  const byId = sql`${idColumn} ${direction}`;
  return key ? sql`${key.column} ${direction}, ${byId}` : byId;
}

export function sliceSql({ offset, limit }: Slice): Sql {
  return sql`${limitTo(limit)} OFFSET ${offset}`;
}

const MOST_QUICKLY_SKIPPED = 2000;
const MOST_QUICKLY_READ = 50;

/** An offset costs as much as the rows that it skips, and a large slice can hold megabytes. */
export function sliceReader(ctx: Ctx, { offset, limit }: Slice): SqlReader {
  return offset > MOST_QUICKLY_SKIPPED || limit > MOST_QUICKLY_READ ? slowReader(ctx) : ctx.db;
}

function beyond<Item>(
  { db }: Ctx,
  { key, idColumn }: Order<Item>,
  place: Place,
  downwards: boolean,
): Sql {
  const than = downwards ? sql`<` : sql`>`;
  return key
    ? sql`(${key.column}, ${idColumn}) ${than} (${place.key}, ${db.dialect.idAfterKey(place.id)})`
    : sql`${idColumn} ${than} ${place.id}`;
}

export function openWindow<Item extends { id: number }>(
  ctx: Ctx,
  order: Order<Item>,
  { first, after, last, before }: PageRequest,
): Window<Item> {
  if (first != null && last != null) throw new BadArgument('Give `first` or `last`, not both.');
  const size = checkPageSize(ctx, first ?? last ?? defaultPageSize(ctx));
  const backwards = last != null || (first == null && before != null && after == null);
  const bounds = [sql`TRUE`];
  if (after != null) bounds.push(beyond(ctx, order, decodeCursor(order, after), order.descending));
  if (before != null)
    bounds.push(beyond(ctx, order, decodeCursor(order, before), !order.descending));
  const cursorOf = (item: Item): string => encodeCursor(order, item);
  return {
    where: joinSql(bounds, ' AND '),
    orderBy: orderSql(order, order.descending !== backwards),
    limit: size + 1,
    toPage(found) {
      const hasMore = found.length > size;
      const items = (hasMore ? found.slice(0, size) : found).filter((item) => item !== null);
      return {
        items: backwards ? items.toReversed() : items,
        hasNextPage: backwards ? before != null : hasMore,
        hasPreviousPage: backwards ? hasMore : after != null,
        cursorOf,
      };
    },
  };
}

/** Pages through the children of a parent, with one statement for all parents that ask alike. */
export function childPages<Item extends { id: number }>(
  orderFor: (ctx: Ctx) => Order<Item>,
  fetch: (
    ctx: Ctx,
    parentIds: number[],
    window: Window<Item>,
  ) => Promise<Map<number, (Item | null)[]>>,
): (ctx: Ctx, parentId: number | null, request: PageRequest) => Promise<Page<Item>> {
  const groupsOf = oncePerTurn(() => new Map<string, [Window<Item>, Loader<(Item | null)[]>]>());
  return async (ctx, parentId, request) => {
    const groups = groupsOf(ctx);
    const { first, after, last, before } = request;
    const cursors = after == null && before == null ? '' : JSON.stringify([after, before]);
    const alike = `${first} ${last} ${cursors}`;
    let group = groups.get(alike);
    if (!group) {
      const window = openWindow(ctx, orderFor(ctx), request);
      group = [window, batched((_, parentIds) => fetch(ctx, parentIds, window))];
      groups.set(alike, group);
    }
    const [window, load] = group;
    return window.toPage(parentId === null ? [] : ((await load(ctx, parentId)) ?? []));
  };
}
