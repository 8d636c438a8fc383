// Work that grows with an account or a post goes in short transactions, and others get turns between.
import { unzipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { accountJobs } from '../../src/core/accounts/jobs.js';
import type { BoardEvent } from '../../src/core/events/event.js';
import { setFollowers } from '../../src/core/events/record.js';
import { postJobs } from '../../src/core/posts/jobs.js';
import { addToLists } from '../../src/core/posts/store/write.js';
import type { Transaction } from '../../src/platform/db/database.js';
import { SLICE_ROWS } from '../../src/platform/db/slices.js';
import { Sql, sql } from '../../src/platform/db/sql.js';
import { problemsOf } from '../ops/import/site.js';
import { PASSWORD, startTestApp, type TestApp, type TestUser } from '../support/app.js';
import { ON_POSTGRES } from '../support/database.js';
import { planOf } from '../support/plans.js';
import { mostInARound, turnCounter, watchRows } from './watch.js';

const MANY = 5 * SLICE_ROWS;
/** A slice of likes changes as many posts, and the search index has rows of its own. */
const MOST_CHANGES = 3 * SLICE_ROWS;
const NUMBERS = new Sql(
  `WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${MANY})`,
);
const DELETE_ACCOUNT = `mutation { deleteAccount(input: { password: "${PASSWORD}" }) { userErrors { code } } }`;

async function changesSoFar(tx: Transaction) {
  const [[count]] = await tx.rows<[unknown]>(
    ON_POSTGRES
      ? sql`SELECT sum(n_tup_ins + n_tup_upd + n_tup_del) FROM pg_stat_xact_user_tables`
      : sql`SELECT total_changes()`,
  );
  return Number(count);
}

/** Notes how many rows each transaction changes, cascades too, and in which turn it begins. */
function watchWrites({ db }: TestApp, failFrom = Infinity) {
  const writes: { changes: number; turn: number }[] = [];
  const turn = turnCounter();
  const write = db.write.bind(db);
  const spy = vi.spyOn(db, 'write').mockImplementation((work, options) =>
    write(async (tx) => {
      const [before, begun] = [await changesSoFar(tx), turn()];
      const result = await work(tx);
      if (writes.length >= failFrom) throw new Error('Killed');
      writes.push({ changes: (await changesSoFar(tx)) - before, turn: begun });
      return result;
    }, options),
  );
  function expectSlices(leastChanges: number) {
    const changes = writes.map((each) => each.changes);
    expect(changes.reduce((a, b) => a + b)).toBeGreaterThanOrEqual(leastChanges);
    expect(Math.max(...changes)).toBeLessThanOrEqual(MOST_CHANGES);
    const large = writes.filter((each) => each.changes > 100);
    expect(new Set(large.map((each) => each.turn)).size).toBe(large.length);
  }
  return { expectSlices, stop: () => spy.mockRestore() };
}

/** Bob's post has many of Ann's comments, and Ann's has many of Bob's and many likes. */
async function busyBoard() {
  const app = await startTestApp();
  await app.platform.jobs.stop();
  const [ann, bob] = [await app.givenUser('ann'), await app.givenUser('bob')];
  const [anns, bobs] = [await app.givenPost(ann, { tags: ['sea'] }), await app.givenPost(bob)];
  const time = new Sql('(SELECT created FROM users WHERE id = 1)');
  await app.db.writeSql(
    async (tx) => {
      await tx.run(sql`${NUMBERS} INSERT INTO users (username, username_key, created)
      SELECT 'fan' || n, 'fan' || n, ${time} FROM numbers`);
      await tx.run(sql`INSERT INTO likes (post_id, user_id, created) SELECT 1, id, created FROM users
      WHERE id > 2`);
      await tx.run(sql`${NUMBERS} INSERT INTO comments (post_id, author_id, text, created, modified)
      SELECT p.id, 3 - p.author_id, 'Nice', ${time}, ${time} FROM numbers, posts p`);
      await tx.run(sql`UPDATE posts SET comment_count = ${MANY}`);
      await tx.run(sql`UPDATE posts SET like_count = ${MANY} WHERE id = 1`);
      await tx.run(sql`INSERT INTO tallies (slot, posts, comments, likes)
      VALUES (99, 0, ${2 * MANY}, ${MANY})`);
    },
    { long: true },
  );
  return { app, ann, bob, anns, bobs };
}

/** Many posts by one user, each liked by another. */
function givenManyPosts({ db }: TestApp, author: TestUser, liker: TestUser) {
  return db.writeSql(
    async (tx) => {
      const ids = await tx.rows<[number]>(sql`${NUMBERS} INSERT INTO posts
      (author_id, photo_id, title, published, published_at, created, modified, like_count)
      SELECT author_id, photo_id, 'Quay', TRUE, created, created, created, 1
      FROM numbers, posts WHERE author_id = ${author.id} RETURNING id`);
      await tx.run(sql`INSERT INTO likes (post_id, user_id, created)
      SELECT p.id, u.id, p.created FROM posts p, users u
      WHERE u.id = ${liker.id} AND ${tx.dialect.isOneOf(sql`p.id`, ids.flat())}`);
      // With no statistics, PostgreSQL would plan for a table of two posts.
      if (ON_POSTGRES) await tx.run(sql`ANALYZE`);
      await addToLists(tx, ids.flat());
    },
    { long: true },
  );
}

async function rowsIn({ db }: TestApp, ...tables: string[]) {
  const counts = tables.map((table) => `(SELECT count(*) FROM ${table})`);
  return (await db.rows(new Sql(`SELECT ${counts.join()}`)))[0];
}

test('a large account is deleted in slices, and is gone when the mutation answers', async () => {
  const { app, ann, bob } = await busyBoard();
  await givenManyPosts(app, ann, bob);
  await givenManyPosts(app, bob, ann);
  const events: Partial<Record<BoardEvent['type'], number>> = {};
  setFollowers(app.platform, [
    async (_platform, _tx, recorded) => {
      for (const { type } of recorded) events[type] = (events[type] ?? 0) + 1;
    },
  ]);

  const writes = watchWrites(app);
  await ann.data(DELETE_ACCOUNT);
  writes.expectSlices(6 * MANY);
  const tables = ['users WHERE id = 1', 'posts', 'comments', 'likes', 'photos', 'tags'];
  expect(await rowsIn(app, ...tables)).toEqual([0, MANY + 1, 0, 0, 1, 0]);
  expect(await rowsIn(app, `jobs WHERE kind = 'erase-account'`)).toEqual([0]);
  expect(events).toMatchObject({ PostPurged: MANY + 1, CommentRemoved: MANY, PostUnliked: MANY });
  expect(await problemsOf(app.platform)).toEqual([]);
});

/** On PostgreSQL, the most rows that a transaction scans. On SQLite, how rows to delete are found. */
function watchReads({ db }: TestApp) {
  const reads = { mostScanned: 0, plans: new Set<string>() };
  const write = db.write.bind(db);
  const scanned = async (tx: Transaction) => {
    const [[count]] = await tx.rows<[unknown]>(sql`SELECT sum(seq_tup_read)
      FROM pg_stat_xact_user_tables WHERE relname IN ('posts', 'comments', 'likes')`);
    return Number(count);
  };
  async function counting(tx: Transaction, work: (tx: Transaction) => Promise<unknown>) {
    const before = await scanned(tx);
    const result = await work(tx);
    reads.mostScanned = Math.max(reads.mostScanned, (await scanned(tx)) - before);
    return result;
  }
  function explaining(tx: Transaction, work: (tx: Transaction) => Promise<unknown>) {
    const rows = async (statement: Sql) => {
      if (/^DELETE FROM "(comments|likes)"/.test(statement.text))
        reads.plans.add(await planOf(tx, statement));
      return tx.rows(statement);
    };
    return work(Object.create(tx, { rows: { value: rows } }));
  }
  vi.spyOn(db, 'write').mockImplementation((work, options) =>
    write((tx) => (ON_POSTGRES ? counting : explaining)(tx, work), options),
  );
  return reads;
}

test('a slice of an erasure does not search through what is left for later slices', async () => {
  const { app, ann, bob } = await busyBoard();
  await givenManyPosts(app, bob, ann);
  await givenManyPosts(app, ann, bob);
  const reads = watchReads(app);
  await ann.data(DELETE_ACCOUNT);
  if (ON_POSTGRES) return expect(reads.mostScanned).toBe(0);
  const plans = [...reads.plans].join('\n');
  expect(plans).toMatch(/SEARCH comments USING INTEGER PRIMARY KEY/);
  expect(plans).not.toMatch(/SCAN (comments|likes)|\((author_id|user_id)=\?\)/);
});

test.each([3, 14])(
  'cut off after %i transactions, it is locked out, counts are right, and a job finishes',
  async (transactions) => {
    const { app, ann, bob, anns } = await busyBoard();
    const writes = watchWrites(app, transactions);
    expect((await ann.graphql(DELETE_ACCOUNT)).errors).toHaveLength(1);
    writes.stop();

    expect(await rowsIn(app, 'users WHERE id = 1')).toEqual([1]);
    expect((await ann.get('/api/users/me/')).status).toBe(401);
    const login = await app.anonymous.post('/api/token/', { username: 'ann', password: PASSWORD });
    expect(login.status).toBe(400);
    expect((await bob.get(anns.url)).status).toBe(404);
    expect(await problemsOf(app.platform)).toEqual([]);

    await app.db.writeSql((tx) => tx.run(sql`UPDATE jobs SET run_at = ${new Date()}`));
    await app.close();
    const next = await startTestApp(app.config);
    await expect.poll(() => rowsIn(next, 'users WHERE id = 1')).toEqual([0]);
    expect(await rowsIn(next, 'posts', 'comments', 'likes')).toEqual([1, 0, 0]);
    expect(await problemsOf(next.platform)).toEqual([]);
  },
);

test('an old bin is emptied in slices, however many comments and likes a post has', async () => {
  const { app, ann, anns } = await busyBoard();
  await ann.delete(anns.url);
  await app.db.writeSql((tx) =>
    tx.run(sql`UPDATE posts SET deleted_at = ${new Date('2020-01-01')} WHERE id = ${anns.id}`),
  );
  const writes = watchWrites(app);
  await postJobs(app.platform)['empty-old-bins'].run(null);
  writes.expectSlices(2 * MANY);
  expect(await rowsIn(app, 'posts', 'comments', 'likes')).toEqual([1, MANY, 0]);
  expect(await problemsOf(app.platform)).toEqual([]);
});

test('expired rows are pruned in slices, and the others stay', async () => {
  const app = await startTestApp({ tokenMaxDays: 30 });
  await app.platform.jobs.stop();
  const ann = await app.givenUser('ann');
  await app.db.writeSql(async (tx) => {
    await tx.run(sql`UPDATE users SET created = ${new Date('2020-01-01')}`);
    for (const [table, cells] of [
      ['links (user_id, purpose, hash, email, expires)', `1, 'reset', 'h' || n, ''`],
      ['rate_limits (key, points, expires)', `'k' || n, 1`],
      ['credentials (user_id, kind, hash, created)', `1, 'session', 'h' || n`],
      ['idempotency_keys (user_id, key, post_ids, created)', `1, 'k' || n, '[]'`],
    ]) {
      const insert = `INSERT INTO ${table} SELECT ${cells}, created FROM numbers, users`;
      await tx.run(sql`${NUMBERS} ${new Sql(insert)}`);
    }
  });
  const writes = watchWrites(app);
  await accountJobs(app.platform)['sweep-accounts'].run(null);
  await postJobs(app.platform)['forget-idempotency-keys'].run(null);
  writes.expectSlices(4 * MANY);
  expect(await rowsIn(app, 'links', 'rate_limits', 'idempotency_keys')).toEqual([0, 0, 0]);
  expect(await rowsIn(app, 'credentials')).toEqual([1]);
  expect((await ann.get('/api/users/me/')).status).toBe(200);
});

test('a large export reads a batch of rows in each turn', async () => {
  const { app, ann, bob } = await busyBoard();
  await givenManyPosts(app, bob, ann);
  const { note, most } = mostInARound();
  const counts = watchRows(app, () => (note(), true));
  const zip = unzipSync(
    new Uint8Array(await (await ann.get('/api/users/me/export/')).arrayBuffer()),
  );
  const lengthOf = (name: string) => JSON.parse(Buffer.from(zip[name]).toString()).length;
  expect(['comments.json', 'likes.json'].map(lengthOf)).toEqual([MANY, MANY]);
  expect(counts.reduce((sum, count) => sum + count)).toBeGreaterThan(2 * MANY);
  expect(most()).toBeLessThanOrEqual(SLICE_ROWS);
});
