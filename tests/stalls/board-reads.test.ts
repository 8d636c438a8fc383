// A read whose cost grows with the board must leave the connection that the plain feed uses.
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import type { Sql } from '../../src/platform/db/sql.js';
import { startBoard, type Board } from '../rest/support.js';
import { afterAllTests } from '../support/app.js';

const cleanup = afterAllTests();
let board: Board;
let plain: string[];
let slow: string[];

beforeAll(async () => {
  board = await startBoard({ logLevel: 'trace' }, cleanup);
  const { app, ann, post } = board;
  await ann.patch(post.url, { tags: ['tide'] });
  await ann.post(`${post.url}add_comment/`, { text: 'Nice' });
  await app.platform.jobs.stop();
  const { db } = app;
  const { rows, slowReader } = db;
  const noting = (read: typeof rows, list: () => string[]) => (statement: Sql) => {
    list().push(statement.text);
    return read<any>(statement);
  };
  db.rows = noting(rows, () => plain);
  db.slowReader = (requester) => {
    const reader = slowReader(requester);
    return { ...reader, rows: noting(reader.rows, () => slow) };
  };
});

async function read(request: string) {
  [plain, slow] = [[], []];
  board.app.logs.length = 0;
  if (request.startsWith('{')) await board.ann.data(request);
  else expect((await board.ann.get(request)).status).toBe(200);
}

const aliases = (count: number, field: string) =>
  `{ ${Array.from({ length: count }, (_, n) => `a${n}: ${field}`).join(' ')} }`;

test.for([
  ['{ tags(prefix: "t") { name } }', /FROM tags/],
  ['{ posts(filter: { search: "before" }) { nodes { id } } }', /post_search/],
  ['{ posts(filter: { tags: ["tide"] }) { totalCount } }', /post_tags/],
  ['{ posts(filter: { hasComments: true }, orderBy: MOST_LIKED) { totalCount } }', /count > 0/],
  ['{ user(username: "ann") { posts { totalCount } } }', /count\(\*\)/],
  ['{ viewer { drafts { totalCount } } }', /count\(\*\)/],
  ['{ comments { nodes { id } } }', /FROM comments/],
  ['/api/posts/?search=before', /post_search/],
  ['/api/posts/?published=false', /count\(\*\)/],
  ['/api/posts/?page_size=100', /OFFSET/],
  ['/api/posts/trending/', /published_at >=/],
  ['/api/posts/stats/', /count\(\*\)/],
  ['/api/posts/1/comments/?page_size=100', /FROM comments/],
  ['/api/comments/', /FROM comments/],
  ['/api/users/', /count\(\*\)/],
  ['/api/users/?page_size=100', /OFFSET/],
] as const)('%s takes the slow reader', async ([request, costly]) => {
  await read(request);
  expect(slow.filter((text) => costly.test(text))).not.toEqual([]);
  expect(plain.filter((text) => costly.test(text))).toEqual([]);
});

test('the aliases of a long search are planned in rounds of their own', async () => {
  const { dialect } = board.app.db;
  const { postsWithWords } = dialect;
  onTestFinished(() => void (dialect.postsWithWords = postsWithWords));
  const rounds: number[] = [];
  let round = 0;
  dialect.postsWithWords = (words) => {
    rounds.push(round);
    setImmediate(() => round++);
    return postsWithWords(words);
  };
  await read(aliases(10, `posts(filter: { search: "${'sea '.repeat(50)}" }) { nodes { id } }`));
  expect(new Set(rounds).size).toBe(10);
});

test('a deep offset takes the slow reader', async () => {
  const setTotal = (posts: number) =>
    board.app.db.write((tx) => tx.models.tally.updateMany({ data: { posts } }));
  await setTotal(100_000);
  await read('/api/posts/?page=last');
  await setTotal(1);
  expect(slow).toEqual([expect.stringContaining('OFFSET')]);
});

test.for([
  '{ posts { totalCount nodes { author { username } comments(first: 3) { nodes { text } } } } }',
  '{ posts(filter: {}, orderBy: MOST_LIKED) { nodes { id } } }',
  '{ post(id: "1") { description } }',
  '/api/posts/',
  '/api/posts/?ordering=title',
  '/api/posts/1/',
])('%s does not', async (request) => {
  await read(request);
  expect(slow).toEqual([]);
});

test.for([
  [aliases(210, 'tags(prefix: "t") { name }'), /FROM tags/],
  [
    aliases(
      49,
      'posts(first: 1, filter: { hasComments: true }, orderBy: MOST_LIKED) { totalCount }',
    ),
    /count\(\*\)/,
  ],
] as const)('the aliases of one field share their runs: %#', async ([request, costly]) => {
  await read(request);
  expect(plain.filter((text) => costly.test(text))).toEqual([]);
  const runs = board.app.logs.filter(({ sql = '' }) => costly.test(sql));
  expect(runs.length).toBeGreaterThan(0);
  expect(runs.length).toBeLessThan(20);
});
