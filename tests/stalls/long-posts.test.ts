// Many posts with the longest texts are read a few at a time, and still answered in full.
import { expect, test, vi } from 'vitest';
import { LONG_PER_SLICE } from '../../src/core/limits/long-rows.js';
import { CHARACTERS_IN_ALL } from '../../src/http/identity/atom.js';
import { range, seedPosts } from '../board/support.js';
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

test('an Atom feed cuts its long texts to a budget, and leaves the short ones whole', async () => {
  const atom = await (await app.anonymous.get('/feed.atom')).text();
  const quotes = atom.split('&amp;quot;').length - 1;
  expect(quotes).toBeGreaterThan(CHARACTERS_IN_ALL * 0.9);
  expect(quotes).toBeLessThan(CHARACTERS_IN_ALL);
  expect(atom).toContain('&lt;p&gt;Post 149&lt;/p&gt;');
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
