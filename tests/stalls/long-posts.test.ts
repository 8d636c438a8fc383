// Many posts with the longest texts are read a few at a time, and still answered in full.
import { expect, test, vi } from 'vitest';
import { LONG_PER_SLICE } from '../../src/core/limits/long-rows.js';
import { MOST_WRITTEN } from '../../src/http/identity/atom.js';
import { sql } from '../../src/platform/db/sql.js';
import { idsOf, range, seedPosts } from '../board/support.js';
import { openSocket } from '../operations/support.js';
import { afterAllTests, startTestApp } from '../support/app.js';
import { ON_POSTGRES } from '../support/database.js';
import { mostInARound, watchRows } from './watch.js';

const LONG = '"'.repeat(9000);
const FIELDS = 'databaseId description altText tags';

const app = await startTestApp({}, afterAllTests());
const users = [await app.givenUser('ann'), await app.givenUser('bob'), await app.givenUser('cy')];

const textsOf = (id: number) =>
  [
    { description: `${id} ${LONG}`, altText: 'Short.', tags: ['sea'] },
    { description: `Post ${id}`, altText: `${id} ${LONG}`, tags: [] },
    { description: `Post ${id}`, altText: 'Short.', tags: ['lake'] },
  ][id % 3];
const postOf = (id: number) => ({ databaseId: id, ...textsOf(id) });
const ids = range(150).map((n) => n + 1);
await seedPosts(
  app,
  ids.map((id) => ({ authorId: users[Math.floor((id - 1) / 50)].id, ...textsOf(id) })),
);

const holdsLong = (row: unknown[]) => row.join().includes(LONG);

test('the posts of many users come in their order', async () => {
  const counts = watchRows(app, holdsLong);
  const query = `{ nodes(ids: ${JSON.stringify(users.map(({ id }) => btoa(`User:${id}`)))}) {
    ... on User { posts(first: 50) { nodes { ${FIELDS} } } } } }`;
  const { nodes } = await app.anonymous.data(query);
  expect(nodes.flatMap(({ posts }: any) => posts.nodes.toReversed())).toEqual(ids.map(postOf));
  expect(Math.max(...counts)).toBe(LONG_PER_SLICE);
});

test('so do posts that are asked for by their ids', async () => {
  const counts = watchRows(app, holdsLong);
  const halves = [ids.slice(0, 75), ids.slice(75)].map(
    (half, at) => `half${at}: nodes(ids: ${JSON.stringify(half.map((id) => btoa(`Post:${id}`)))}) {
      ... on Post { ${FIELDS} } }`,
  );
  const { half0, half1 } = await app.anonymous.data(`{ ${halves.join(' ')} }`);
  expect([...half0, ...half1]).toEqual(ids.map(postOf));
  expect(Math.max(...counts)).toBe(LONG_PER_SLICE);
});

test('an Atom feed cuts texts that grow to a budget, and leaves the short ones whole', async () => {
  const atom = await (await app.anonymous.get('/feed.atom')).text();
  expect(atom).toContain('&amp;quot;'.repeat(90));
  expect(atom.length).toBeLessThan(MOST_WRITTEN);
  expect(atom).toContain('&lt;p&gt;Post 149&lt;/p&gt;');
});

test('prose keeps its length in an Atom feed', async () => {
  const board = await startTestApp();
  const { id: authorId } = await board.givenUser('ann');
  const description = `${"It's a long day by the sea, and nobody wants to leave. ".repeat(36)}The end.`;
  await seedPosts(
    board,
    range(50).map(() => ({ authorId, description })),
  );
  const atom = await (await board.anonymous.get('/feed.atom')).text();
  expect(atom.split('The end.')).toHaveLength(51);
});

test('visitors who leave while their feeds wait are no fault', async () => {
  const clients = await Promise.all(range(30).map(() => openSocket(app.url)));
  const start = app.logs.length;
  for (const { socket } of clients)
    socket.end('GET /feed.atom HTTP/1.1\r\nHost: localhost\r\n\r\n');
  await Promise.all(clients.map(({ closed }) => closed));
  // It waits behind theirs.
  expect((await app.anonymous.get('/feed.atom')).status).toBe(200);
  expect(app.logs.slice(start).filter(({ err }) => err)).toEqual([]);
});

// PostgreSQL's rows come when they come, in no round that a test can name.
test.skipIf(ON_POSTGRES)(
  'feeds that are asked for at once are read one after another',
  async () => {
    const { note, most } = mostInARound();
    const rows = app.db.rows.bind(app.db);
    const spy = vi.spyOn(app.db, 'rows').mockImplementation((statement) => {
      if (statement.text.includes('p.description')) note();
      return rows(statement);
    });
    const answers = await Promise.all(range(20).map(() => app.anonymous.get('/@ann/feed.atom')));
    const again = await Promise.all(range(20).map(() => app.anonymous.get('/feed.atom')));
    spy.mockRestore();
    expect([...answers, ...again].map(({ status }) => status)).toEqual(range(40).map(() => 200));
    expect(most()).toBe(1);
  },
);

test('a post that is narrowed between the two reads is left out, and the paging goes on', async () => {
  const rows = app.db.rows.bind(app.db);
  const spy = vi.spyOn(app.db, 'rows').mockImplementation(async (statement) => {
    const found = await rows(statement);
    if (statement.text.includes('octet_length')) {
      await app.db.writeSql((tx) =>
        tx.run(sql`UPDATE posts SET audience = 'PRIVATE' WHERE id = 48`),
      );
    }
    return found;
  });
  const query = `{ nodes(ids: ${JSON.stringify(users.map(({ id }) => btoa(`User:${id}`)))}) {
    ... on User { posts(first: 40) { nodes { databaseId } pageInfo { hasNextPage } } } } }`;
  const [{ posts }] = (await app.anonymous.data(query).finally(() => spy.mockRestore())).nodes;
  expect(idsOf(posts.nodes)).toEqual(
    range(40)
      .map((n) => 50 - n)
      .filter((id) => id !== 48),
  );
  expect(posts.pageInfo.hasNextPage).toBe(true);
});
