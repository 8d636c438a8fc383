import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { afterAllTests } from '../support/app.js';
import { json, outcome, startBoard, type Board } from './support.js';

const COUNT = 103;
const range = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, i) => from + i);
const idsOf = (items: { id: number }[]) => items.map(({ id }) => id);

const cleanup = afterAllTests();
let board: Board;
beforeAll(async () => {
  board = await startBoard({}, cleanup);
  for (const size of [100, COUNT - 100]) {
    await board.bob.post(
      '/api/comments/',
      range(1, size).map(() => ({ text: 'x', post_id: 1 })),
    );
  }
});

test.each([
  ['', range(1, 20), '?page=2', null],
  ['?page=2&page_size=0', range(21, 40), '?page=3&page_size=0', '?page_size=0'],
  ['?page=last', range(101, 103), null, '?page=5'],
  ['?page=9&page=%2B2&page_size=500', range(101, 103), null, '?page_size=500'],
  [
    '?z=a%20b*~&page_size=1_0&a&z=%C3%A9',
    range(1, 10),
    '?a=&page=2&page_size=1_0&z=a+b%2A~&z=%C3%A9',
    null,
  ],
  ['?limit=2&offset=1&page=9', [2, 3], '?limit=2&offset=3&page=9', '?limit=2&page=9'],
  ['?limit=x&offset=-1', range(1, 20), '?limit=20&offset=20', null],
  ['?offset=100000000000000000000020', [], null, '?limit=20&offset=100000000000000000000000'],
])('the page %s', async (query, ids, next, previous) => {
  const base = `${board.app.url}/api/v1/comments/`;
  const page = await json(board.app.anonymous.get(base + query));
  expect({ ...page, results: idsOf(page.results) }).toEqual({
    count: COUNT,
    next: next && base + next,
    previous: previous && base + previous,
    results: ids,
  });
});

test.each([
  ...['0', '-1', '7', '1.0', 'x', '9'.repeat(400)].map((page) => [`page=${page}`, 'Invalid page.']),
  ...['x', 'n', 'not-a-cursor', 'cD0yMDI0'].map((cursor) => [`cursor=${cursor}`, 'Invalid cursor']),
])('%s is 404', async (query, detail) => {
  expect(await outcome(board.app.anonymous.get(`/api/comments/?${query}`))).toEqual([
    404,
    { detail },
  ]);
});

test("each paginator's links lead through every item once, both ways", async () => {
  const start = fc.constantFrom('page_size=', 'limit=', 'cursor=&page_size=');
  const path = fc.constantFrom('/api/comments/', '/api/posts/1/comments/');
  await fc.assert(
    fc.asyncProperty(path, start, fc.integer({ min: 9, max: 110 }), async (list, query, size) => {
      const get = (url: string) => json(board.app.anonymous.get(url));
      const forwards = [await get(`${list}?${query}${size}`)];
      while (forwards.at(-1).next) forwards.push(await get(forwards.at(-1).next));
      const backwards = forwards.slice(-1);
      while (backwards[0].previous) backwards.unshift(await get(backwards[0].previous));
      for (const pages of [forwards, backwards]) {
        expect(pages.flatMap(({ results }) => idsOf(results))).toEqual(range(1, COUNT));
      }
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('a damaged cursor gives a page in order, or 404', async () => {
  const { anonymous } = board.app;
  const { next } = await json(anonymous.get('/api/comments/?cursor='));
  const cursor = new URL(next).searchParams.get('cursor') ?? '';
  const place = fc.nat(cursor.length);
  const damage = fc.string({ maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(place, fc.nat(2), damage, async (at, cut, inserted) => {
      const damaged = cursor.slice(0, at) + inserted + cursor.slice(at + cut);
      const [status, body] = await outcome(
        anonymous.get(`/api/comments/?cursor=${encodeURIComponent(damaged)}`),
      );
      const ids = idsOf(body.results ?? []);
      expect([status, body.detail ?? ids]).toEqual(
        status === 200 ? [200, ids.toSorted((one, other) => one - other)] : [404, 'Invalid cursor'],
      );
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('no query string is a server error', async () => {
  const keys =
    'page page_size limit offset cursor author published tags has_comments created_after created_before search ordering fields'.split(
      ' ',
    );
  const value = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.bigInt().map(String),
    fc.constantFrom('', '\0', 'false', '-title', '0000-00-00', '9999-12-31', '__proto__'),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 3 }),
      async (query) => {
        const [status] = await outcome(
          board.ann.get(`/api/posts/?${new URLSearchParams(query).toString()}`),
        );
        expect([200, 400, 404]).toContain(status);
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

test('one post embeds all its comments, and a list the first 100', async () => {
  const { anonymous } = board.app;
  expect(idsOf((await json(anonymous.get(board.post.url))).comments)).toEqual(range(1, COUNT));
  const [listed] = (await json(anonymous.get('/api/posts/'))).results;
  expect([listed.comment_count, idsOf(listed.comments)]).toEqual([COUNT, range(1, 100)]);
});
