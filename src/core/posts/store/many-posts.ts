// Reads the posts of many parents at once, which can be thousands. See `limits/long-rows.ts`.
import { rowReader } from '../../../platform/db/model-sql.js';
import { Sql, sql } from '../../../platform/db/sql.js';
import type { PostAccess } from '../../access/posts.js';
import {
  MOST_READ_WHOLE,
  readLongRows,
  SHORT_BYTES,
  type WholeOf,
} from '../../limits/long-rows.js';
import type { Ctx } from '../../request/context.js';
import { postSelection, type Post } from '../post.js';
import { isAmong, JOINS, readPosts, RELATIONS, selectPosts } from './read.js';

const IS_LONG = new Sql(
  `(coalesce(octet_length(p.description), 0) + coalesce(octet_length(p.alt_text), 0)
    + octet_length(p.tags) > ${SHORT_BYTES})`,
);

const ifShort = (column: Sql): Sql => sql`CASE WHEN NOT ${IS_LONG} THEN ${column} END`;

const SHORT_POST = rowReader<Post>('Post', postSelection, 'p', RELATIONS, {
  description: ifShort(sql`p.description`),
  altText: ifShort(sql`p.alt_text`),
  tags: ifShort(sql`p.tags`),
});

interface Selecting {
  /** As for `selectPosts`. One of them holds `access`. */
  rest: Sql;
  from?: Sql;
  /** How many rows it can give. */
  most: number;
}

/** A long post comes without its texts, so pass each through `wholeOf`. */
export async function selectManyPosts(
  ctx: Ctx,
  access: PostAccess,
  { rest, from = sql`posts p`, most }: Selecting,
): Promise<[posts: Post[], wholeOf: WholeOf<Post>]> {
  const { db } = ctx;
  if (most <= MOST_READ_WHOLE) return [await selectPosts(db, rest, from), (post) => post];
  const rows = await db.rows(
    sql`SELECT ${SHORT_POST.columns}, ${IS_LONG} FROM ${from} ${JOINS} ${rest}`,
  );
  const posts = rows.map(SHORT_POST.read);
  const longIds = posts.filter((_, index) => rows[index]?.[SHORT_POST.length]).map(({ id }) => id);
  return [posts, await readLongRows(ctx, longIds, (ids) => readPosts(db, access, ids))];
}

/** In no order. */
export async function readManyPosts(ctx: Ctx, access: PostAccess, ids: number[]): Promise<Post[]> {
  const rest = sql`WHERE ${isAmong(ctx.db, access, ids)}`;
  const [posts, wholeOf] = await selectManyPosts(ctx, access, { rest, most: ids.length });
  return posts.flatMap((post) => wholeOf(post) ?? []);
}
