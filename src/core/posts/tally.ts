// Totals over listed posts, kept as they change so that reading one costs no scan.
import { randomInt } from 'node:crypto';
import type { SqlReader, SqlTransaction } from '../../platform/db/database.js';
import { sql } from '../../platform/db/sql.js';

export interface Tally {
  posts: number;
  comments: number;
  likes: number;
}

/** A writer holds its row until it commits. With several rows, writers seldom wait. */
const SLOTS = 16;

export async function addToTally(
  tx: SqlTransaction,
  { posts = 0, comments = 0, likes = 0 }: Partial<Tally>,
): Promise<void> {
  if (posts === 0 && comments === 0 && likes === 0) return;
  await tx.run(sql`INSERT INTO tallies (slot, posts, comments, likes)
    VALUES (${randomInt(SLOTS)}, ${posts}, ${comments}, ${likes})
    ON CONFLICT (slot) DO UPDATE SET posts = tallies.posts + excluded.posts,
      comments = tallies.comments + excluded.comments, likes = tallies.likes + excluded.likes`);
}

export async function readTally(reader: SqlReader): Promise<Tally> {
  const [sums] = await reader.rows<[number | null, number | null, number | null]>(
    sql`SELECT sum(posts), sum(comments), sum(likes) FROM tallies`,
  );
  return { posts: sums?.[0] ?? 0, comments: sums?.[1] ?? 0, likes: sums?.[2] ?? 0 };
}
