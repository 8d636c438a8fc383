// Many posts with the longest texts are read a few at a time, and still answered in full.
import { expect, test, vi } from 'vitest';
import { LONG_PER_SLICE } from '../../src/core/limits/long-rows.js';
import { SharedWork } from '../../src/core/live/shared-work.js';
import { loadPost } from '../../src/core/posts/find-post.js';
import { addToTotals } from '../../src/core/posts/store/totals.js';
import { systemContext, type Ctx } from '../../src/core/request/context.js';
import { MOST_WRITTEN } from '../../src/http/identity/atom.js';
import { sql } from '../../src/platform/db/sql.js';
import type { Notice } from '../../src/platform/events/events.js';
import { idsOf, range, seedPosts } from '../board/support.js';
import { openSocket } from '../operations/support.js';
import { afterAllTests, startTestApp } from '../support/app.js';
import { watchRows } from './watch.js';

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
await app.db.writeSql((tx) =>
  tx.run(sql`INSERT INTO comments (post_id, author_id, text, created, modified)
    SELECT id, author_id, ${LONG}, created, created FROM posts ORDER BY id`),
);
await app.db.writeSql(async (tx) => {
  await tx.run(sql`UPDATE posts SET comment_count = 1`);
  await addToTotals(tx, 'PUBLIC', { comments: ids.length });
});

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

test.each([
  '/api/posts/?page_size=50',
  '/api/comments/?page_size=50',
  '/graphql?query={posts(first:100){nodes{id}}}',
  '/graphql?query={posts(first:100,orderBy:MOST_LIKED,filter:{hasComments:true}){nodes{id}}}',
  '/graphql?query={comments(first:100){nodes{id}}}',
  '/graphql?query={posts(first:20){nodes{comments(first:3){nodes{id}}}}}',
  `/graphql?query={nodes(ids:${encodeURIComponent(JSON.stringify(range(50).map((n) => btoa(`Comment:${n + 1}`))))}){id}}`,
])('no statement of %s gives more than a few long rows', async (path) => {
  const counts = watchRows(app, holdsLong);
  const answer = await app.anonymous.get(path);
  expect([answer.status, (await answer.json()).errors]).toEqual([200, undefined]);
  expect(Math.max(...counts)).toBe(LONG_PER_SLICE);
});

test("of one caller's requests, each is finished before many others read their long rows", async () => {
  const order: string[] = [];
  const rows = app.db.rows.bind(app.db);
  const spy = vi.spyOn(app.db, 'rows').mockImplementation(async (statement) => {
    const found = await rows(statement);
    if (found.some(holdsLong)) order.push(statement.text.includes('c.text') ? 'comments' : 'posts');
    return found;
  });
  const query = '{ posts(first: 9) { nodes { comments(first: 1) { nodes { id } } } } }';
  await Promise.all(range(20).map(() => app.anonymous.data(query)));
  spy.mockRestore();
  let holding = 0;
  const most = Math.max(...order.map((kind) => (holding += kind === 'posts' ? 1 : -1)));
  expect([order.length, holding]).toEqual([40, 0]);
  expect(most).toBeLessThan(10);
});

test('an event of long posts reaches a listener, though the one that loads them has left', async () => {
  const work = new SharedWork();
  const gone = systemContext(app.platform);
  gone.client.hasLeft = () => true;
  const watch = { topic: '', load: (ctx: Ctx, { id }: Notice) => loadPost(ctx, id) };
  const render = async (_: Ctx, post: any) => ({
    message: Buffer.from(post.altText),
    hasErrors: false,
  });
  const notices = range(6).map((n) => ({
    serial: n,
    id: n + 1,
    ownerId: undefined,
    detail: undefined,
  }));
  const [, messages] = await Promise.all(
    [gone, systemContext(app.platform)].map((ctx) =>
      work.messages(ctx, watch, { key: '', cost: 1, render }, notices),
    ),
  );
  expect(messages.map(String)).toEqual(range(6).map((n) => textsOf(n + 1).altText));
});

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
