// Asks the database how it would run the statements that requests by time taken and camera make.
import { expect, test, vi } from 'vitest';
import type { SqlReader } from '../../src/platform/db/database.js';
import { sql, type Sql } from '../../src/platform/db/sql.js';
import { range, seedPosts } from '../board/support.js';
import { afterAllTests, startTestApp } from '../support/app.js';
import { ON_POSTGRES } from '../support/database.js';
import { planOf } from '../support/plans.js';

const app = await startTestApp({}, afterAllTests());
const ann = await app.givenUser('ann');
const { db } = app;

const day = (n: number) => new Date(Date.UTC(2010, 0, 1 + n));
const seeds = range(5000).map((n) => ({ authorId: ann.id, created: day(n) }));
await seedPosts(app, seeds);
await db.writeSql(async (tx) => {
  await tx.run(sql`INSERT INTO cameras (key, make, model) VALUES ('a', 'A', 'A'), ('b', 'B', 'B')`);
  await tx.run(sql`UPDATE posts SET taken_time = created,
    camera_id = CASE WHEN id % 100 = 1 THEN 2 WHEN id % 3 = 1 THEN 1 END,
    audience = CASE WHEN id % 7 = 0 THEN 'MEMBERS' ELSE 'PUBLIC' END`);
  if (ON_POSTGRES) await tx.run(sql`ANALYZE`);
});

const made: Sql[] = [];
function recording({ rows }: SqlReader): SqlReader['rows'] {
  return (statement) => {
    if (statement.text.includes('posts p')) made.push(statement);
    return rows(statement);
  };
}
const { rows, slowReader } = db;
vi.spyOn(db, 'rows').mockImplementation(recording({ ...db, rows }));
vi.spyOn(db, 'slowReader').mockImplementation((requester) => {
  const reader = slowReader(requester);
  return { ...reader, rows: recording(reader) };
});

const PAGE = `query ($filter: PostFilter, $orderBy: PostOrder) {
  posts(first: 5, filter: $filter, orderBy: $orderBy) { nodes { id } }
}`;
const MONTH = { takenAfter: day(100), takenBefore: day(130) };

test.each([
  ['TAKEN_NEWEST', null, 'taken_time'],
  ['TAKEN_OLDEST', null, 'taken_time'],
  ['TAKEN_NEWEST', { takenBefore: day(4000) }, 'taken_time'],
  ['TAKEN_OLDEST', MONTH, 'taken_time'],
  ['NEWEST', MONTH, 'taken_time'],
  ['NEWEST', { cameraId: 2 }, 'camera'],
  ['TAKEN_NEWEST', { cameraId: 2 }, 'camera'],
])('%s with the filter %j reads the index by %s', async (orderBy, filter, index) => {
  for (const caller of [ann, app.anonymous]) {
    made.length = 0;
    expect((await caller.data(PAGE, { filter, orderBy })).posts.nodes).toHaveLength(5);
    const plans = (await Promise.all(made.map((each) => planOf({ rows }, each)))).join('\n');
    expect(plans).toMatch(new RegExp(`posts_(by_)?${index}`));
    expect(plans).not.toMatch(/^SCAN p$|Seq Scan on posts/m);
  }
});
