import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { tagsOf, type Post } from '../../src/core/posts/post.js';
import { Sql, sql } from '../../src/platform/db/sql.js';
import { afterAllTests, startTestApp, type TestApp, type TestUser } from '../support/app.js';
import { ON_POSTGRES } from '../support/database.js';
import { mutate } from '../support/mutate.js';
import { planOf } from '../support/plans.js';
import { codesOf, givenComment, idsOf, range, seedPosts, statementsOf, walk } from './support.js';
import { PAGE, PAGE_ARGUMENTS, PAGE_VARIABLES } from './support.js';

const cleanup = afterAllTests();
const DIRECTIONS = ['forwards', 'backwards'] as const;
const POSTS = `query (${PAGE_VARIABLES}, $filter: PostFilter, $orderBy: PostOrder) {
  posts(${PAGE_ARGUMENTS}, filter: $filter, orderBy: $orderBy) { ${PAGE} }
}`;

const day = (n: number) => new Date(Date.UTC(2024, 0, 1 + n));
const pageOf = async (app: TestApp, args: object) => (await app.anonymous.data(POSTS, args)).posts;

describe('a large board', () => {
  let app: TestApp;
  let listed: Post[];

  // A filter that matches over 1,000 posts is served another way than one that matches fewer.
  beforeAll(async () => {
    app = await startTestApp({ maxPageSize: 1000, logLevel: 'trace' }, cleanup);
    const [ann, bob] = [await app.givenUser('ann'), await app.givenUser('bob')];
    const posts = await seedPosts(
      app,
      range(1400).map((n) => ({
        authorId: n % 13 === 0 ? bob.id : ann.id,
        title: ['Zebra', 'apple', null, 'Äpfel'][n % 4],
        description: `${n % 17 === 0 ? 'rare 東京' : 'common 京東'} view`,
        tags: [n % 19 === 0 ? 'Few' : 'Many'],
        // Two hundred posts share each time, and the times are not in the order of the ids.
        created: day((n * 3) % 7),
        publishedAt: n % 41 === 0 ? day(9) : day((n * 3) % 7),
        published: n % 43 !== 0,
        deletedAt: n % 47 === 0 ? new Date() : null,
        likeCount: n % 5,
        commentCount: n % 11,
      })),
    );
    listed = posts.filter((post) => post.published && !post.deletedAt);
  });

  const FILTERS: [object | null, (post: Post) => boolean][] = [
    [null, () => true],
    [{ search: 'view COMMON' }, (post) => post.description!.includes('common')],
    [{ search: 'rare' }, (post) => post.description!.includes('rare')],
    [{ search: '東京' }, (post) => post.description!.includes('東京')],
    [{ author: 'ANN' }, (post) => post.author.username === 'ann'],
    [{ author: 'bob' }, (post) => post.author.username === 'bob'],
    [{ tags: ['many', 'none'] }, (post) => tagsOf(post).includes('Many')],
    [{ tags: ['FEW'] }, (post) => tagsOf(post).includes('Few')],
    [{ createdAfter: '2024-01-02' }, (post) => post.created >= day(1)],
    [{ createdAfter: '2024-01-07' }, (post) => post.created >= day(6)],
    [{ createdBefore: '2024-01-07' }, (post) => post.created < day(6)],
    [{ createdBefore: '2024-01-02' }, (post) => post.created < day(1)],
    [{ hasComments: true }, (post) => post.commentCount > 0],
    [{ hasComments: false }, (post) => post.commentCount === 0],
    [
      {
        search: 'common',
        author: 'ann',
        tags: ['many'],
        hasComments: true,
        createdAfter: '2024-01-02',
        createdBefore: '2024-01-07',
      },
      (post) =>
        post.description!.includes('common') &&
        post.author.username === 'ann' &&
        tagsOf(post).includes('Many') &&
        post.commentCount > 0 &&
        post.created >= day(1) &&
        post.created < day(6),
    ],
  ];

  const ORDERS: Record<string, (a: Post, b: Post) => number> = {
    NEWEST: (a, b) => +b.publishedAt! - +a.publishedAt! || b.id - a.id,
    OLDEST: (a, b) => +a.publishedAt! - +b.publishedAt! || a.id - b.id,
    MOST_LIKED: (a, b) => b.likeCount - a.likeCount || b.id - a.id,
    MOST_COMMENTED: (a, b) => b.commentCount - a.commentCount || b.id - a.id,
  };

  test.each(FILTERS)('filter %j pages in every order, both ways', async (filter, matches) => {
    const found = listed.filter(matches);
    const size = Math.ceil(found.length / 2.5);
    for (const [orderBy, compare] of Object.entries(ORDERS)) {
      const expected = found.toSorted(compare).map(({ id }) => id);
      for (const direction of DIRECTIONS) {
        const ids = await walk(
          (args) => pageOf(app, { ...args, filter, orderBy }),
          direction,
          size,
        );
        expect(ids.join(), `${orderBy} ${direction}`).toBe(expected.join());
      }
    }
    const count = 'query ($filter: PostFilter) { posts(filter: $filter) { totalCount } }';
    expect((await app.anonymous.data(count, { filter })).posts.totalCount).toBe(found.length);
  });

  test.each<[string, (post: Post) => string | number]>([
    ['title', (post) => post.title?.toLowerCase() ?? ''],
    ['created', (post) => +post.created],
  ])("REST's order by %s pages by cursor and by number", async (name, key) => {
    const rising = listed
      .filter((post) => post.commentCount > 0)
      .toSorted((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)) || a.id - b.id)
      .map(({ id }) => id);
    for (const [ordering, expected] of [
      [name, rising],
      [`-${name}`, rising.toReversed()],
    ] as const) {
      for (const start of ['cursor=', 'page=1']) {
        const ids: number[] = [];
        let next = `/api/posts/?ordering=${ordering}&has_comments=true&fields=id&page_size=500&${start}`;
        while (next) {
          const page = await (await app.anonymous.get(next)).json();
          ids.push(...page.results.map(({ id }: any) => id));
          next = page.next;
        }
        expect(ids.join(), `${ordering} ${start}`).toBe(expected.join());
      }
    }
  });

  test('every statement for a page has a limit, and the whole feed is counted without a scan', async () => {
    const { pageInfo } = await pageOf(app, { first: 1000 });
    const deep = await statementsOf(app, () =>
      pageOf(app, { first: 5, after: pageInfo.endCursor }),
    );
    expect(deep).toEqual([expect.stringMatching(/LIMIT 6$/)]);
    const counting = await statementsOf(app, () =>
      app.anonymous.data('{ posts { totalCount } comments { totalCount } }'),
    );
    expect(counting.filter((text) => /count\(/i.test(text))).toEqual([]);
  });

  test('aliases of totalCount share one count', async () => {
    const query = '{ posts(filter: { hasComments: true }) { a: totalCount b: totalCount } }';
    const statements = await statementsOf(app, () => app.anonymous.data(query));
    expect(statements.filter((text) => text.includes('count(*)'))).toHaveLength(1);
  });

  // SQLite's plans do not depend on the data, so what holds here holds at any size.
  if (ON_POSTGRES) return;
  test('no filter or order reads the posts without an index', async () => {
    const statements = await statementsOf(app, async () => {
      for (const [filter] of FILTERS) {
        for (const orderBy of Object.keys(ORDERS)) await pageOf(app, { first: 1, filter, orderBy });
      }
    });
    expect(statements.length).toBeGreaterThan(FILTERS.length);
    for (const text of new Set(statements.filter((text) => text.includes('posts p')))) {
      const values = Array.from(text.matchAll(/\?/g), () => null);
      const steps = await planOf(app.db, new Sql(text, values));
      expect(steps, text).not.toMatch(/^SCAN \w+$/m);
      // Only a list of at most 1,000 ids is ever sorted.
      if (!text.includes('p.id IN (SELECT value')) expect(steps, text).not.toMatch(/TEMP B-TREE/);
    }
  });
});

describe('a small board', () => {
  let app: TestApp;
  let ann: TestUser;

  beforeAll(async () => {
    app = await startTestApp({ logLevel: 'trace' }, cleanup);
    ann = await app.givenUser('ann');
  });

  const givenPosts = async (count: number, seed: object) =>
    (
      await seedPosts(
        app,
        range(count).map(() => ({ authorId: ann.id, ...seed })),
      )
    ).map(({ id }) => id);

  test.each([
    ['is deleted', (id: number) => mutate(ann, 'deletePost', { id })],
    [
      'is removed for good',
      (id: number) => app.db.writeSql((tx) => tx.run(sql`DELETE FROM posts WHERE id = ${id}`)),
    ],
    ['stops matching the filter', (id: number) => mutate(ann, 'updatePost', { id, tags: [] })],
  ])("no post is lost when the cursor's own %s", async (name, change) => {
    const filter = { tags: [name] };
    const ids = await givenPosts(4, filter);
    const { pageInfo } = await pageOf(app, { first: 2, filter, orderBy: 'OLDEST' });
    await change(ids[1]);
    const from = (args: object) => pageOf(app, { ...args, filter, orderBy: 'OLDEST' });
    expect(idsOf((await from({ after: pageInfo.endCursor })).nodes)).toEqual(ids.slice(2));
    expect(idsOf((await from({ before: pageInfo.endCursor })).nodes)).toEqual(ids.slice(0, 1));
  });

  test('page sizes, flags and cursors follow Relay', async () => {
    const filter = { tags: ['relay'] };
    const ids = (await givenPosts(25, filter)).toReversed();
    const { edges } = (
      await ann.data(
        '{ posts(first: 25, filter: { tags: "relay" }) { edges { cursor node { databaseId } } } }',
      )
    ).posts;
    expect(idsOf(edges.map((edge: any) => edge.node))).toEqual(ids);
    const at = (index: number) => edges[index].cursor;
    for (const [args, from, to, hasPreviousPage, hasNextPage] of [
      [{}, 0, 20, false, true],
      [{ first: 25 }, 0, 25, false, false],
      [{ first: 0 }, 0, 0, false, true],
      [{ last: 2 }, 23, 25, true, false],
      [{ first: 5, after: at(22) }, 23, 25, true, false],
      [{ first: 5, after: at(24) }, 25, 25, true, false],
      [{ last: 5, before: at(2) }, 0, 2, false, true],
      [{ before: at(24) }, 4, 24, true, true],
      [{ first: 2, after: at(3), before: at(9) }, 4, 6, true, true],
      [{ last: 2, after: at(3), before: at(9) }, 7, 9, true, true],
    ] as const) {
      const [startCursor, endCursor] = from < to ? [at(from), at(to - 1)] : [null, null];
      expect(await pageOf(app, { ...args, filter }), JSON.stringify(args)).toEqual({
        nodes: ids.slice(from, to).map((databaseId) => ({ databaseId })),
        pageInfo: { hasPreviousPage, hasNextPage, startCursor, endCursor },
      });
    }
  });

  test('a bad page size or cursor is BAD_USER_INPUT', async () => {
    const [id] = await givenPosts(1, {});
    await givenComment(ann, id);
    const ofComments = (await ann.data(`{ comments { ${PAGE} } }`)).comments.pageInfo.endCursor;
    const ofNewest = (await pageOf(app, {})).pageInfo.endCursor;
    for (const args of [
      { first: 101 },
      { last: 101 },
      { first: -1 },
      { first: 2 ** 31 - 1 },
      { first: 1, last: 1 },
      { after: '' },
      { before: 'nonsense' },
      { after: ofComments },
      { after: ofNewest, orderBy: 'OLDEST' },
      { after: ofNewest, orderBy: 'MOST_LIKED' },
    ]) {
      expect(codesOf(await ann.graphql(POSTS, args)), JSON.stringify(args)).toEqual([
        'BAD_USER_INPUT',
      ]);
    }
    const { errors } = await ann.graphql(POSTS, { first: 101 });
    expect(errors![0].message).toContain('SHOEBOX_MAX_PAGE_SIZE');
  });

  test('a forged cursor gives a page or BAD_USER_INPUT', async () => {
    const edge = fc.constantFrom(
      0,
      -1,
      2 ** 31 - 1,
      2 ** 31,
      -62135596800000,
      253402300799999,
      8.7e15,
    );
    const part = fc.oneof(edge, fc.nat(), fc.jsonValue({ maxDepth: 1 }));
    const order = fc.constantFrom(['NEWEST', '-publishedAt'], ['MOST_LIKED', '-likeCount']);
    const outcomes = new Set<string>();
    for (const [[orderBy, name], key, id] of fc.sample(fc.tuple(order, part, part), {
      seed: 1,
      numRuns: 100,
    })) {
      const after = Buffer.from(JSON.stringify([name, key, id])).toString('base64url');
      outcomes.add(codesOf(await ann.graphql(POSTS, { after, orderBy })).join() || 'page');
    }
    expect(outcomes).toEqual(new Set(['page', 'BAD_USER_INPUT']));
  });

  test('nested connections page both ways', async () => {
    const eve = await app.givenUser('eve');
    const posts = await givenPosts(5, { authorId: eve.id });
    const drafts = await givenPosts(5, { authorId: eve.id, published: false });
    const binned = await givenPosts(5, { authorId: eve.id, deletedAt: new Date() });
    const comments: number[] = [];
    for (const n of range(10)) comments.push(await givenComment(eve, posts[n % 2]));
    const everyComment = await app.db.models.comment.findMany({ orderBy: { id: 'asc' } });

    for (const [parent, field, expected] of [
      ['user(username: "eve")', 'posts', posts.toReversed()],
      ['viewer', 'drafts', drafts.toReversed()],
      ['viewer', 'deletedPosts', binned.toReversed()],
      [`post(id: ${posts[0]})`, 'comments', comments.filter((_, n) => n % 2 === 0)],
      ['...', 'comments', everyComment.map(({ id }) => id)],
    ] as const) {
      const query = `query (${PAGE_VARIABLES}) { ${parent} { page: ${field}(${PAGE_ARGUMENTS}) { ${PAGE} } } }`;
      const fetchPage = async (args: object) => {
        const data = await eve.data(query, args);
        return data.page ?? (Object.values(data)[0] as any).page;
      };
      for (const direction of DIRECTIONS) {
        expect(await walk(fetchPage, direction, 2), `${parent} ${field} ${direction}`).toEqual(
          expected,
        );
      }
    }

    const { user } = await eve.data(`{ user(username: "eve") { posts(last: 2) { nodes {
      head: comments(first: 2) { nodes { databaseId } } tail: comments(last: 1) { nodes { databaseId } }
    } } } }`);
    expect(
      user.posts.nodes.map((post: any) => idsOf([...post.head.nodes, ...post.tail.nodes])),
    ).toEqual([
      [comments[1], comments[3], comments[9]],
      [comments[0], comments[2], comments[8]],
    ]);
  });

  test('the number of statements does not grow with the page size', async () => {
    for (const n of range(12)) {
      const user = await app.givenUser(`user${n}`);
      const [id] = await givenPosts(1, { authorId: user.id, likeCount: 1 });
      await Promise.all([givenComment(user, id), givenComment(ann, id)]);
    }
    const query = `query ($first: Int) { posts(first: $first) { totalCount nodes {
      viewerHasLiked thumbnail { url }
      author { posts(first: 2) { totalCount nodes { id } } }
      comments(first: $first) { totalCount nodes { author { username } post { id author { id } } } }
    } } }`;
    const count = async (first: number) =>
      (await statementsOf(app, () => ann.data(query, { first }))).length;
    // The token, posts, total, likes, authors' posts, their totals, comments, and the comments' posts.
    expect([await count(1), await count(12)]).toEqual([8, 8]);
  });
});
