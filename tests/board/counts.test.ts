// `totalCount` has short cuts, and so has a page whose matches lie at the far end of its order.
// Each must give what going through all posts gives.
import { beforeAll, expect, test } from 'vitest';
import { tagsOf, type Post } from '../../src/core/posts/post.js';
import { FEW_UNLISTED } from '../../src/core/posts/store/counts.js';
import { Sql } from '../../src/platform/db/sql.js';
import { afterAllTests, startTestApp, type TestApp, type TestUser } from '../support/app.js';
import { ON_POSTGRES } from '../support/database.js';
import { planOf } from '../support/plans.js';
import { range, seedPosts, statementsOf, walk } from './support.js';
import { PAGE, PAGE_ARGUMENTS, PAGE_VARIABLES } from './support.js';

const cleanup = afterAllTests();
let app: TestApp;
let ann: TestUser;
let posts: Post[];

const minute = (n: number) => new Date(Date.UTC(2024, 0, 1, 0, n));
const OLD = 1600;

beforeAll(async () => {
  app = await startTestApp({ maxPageSize: 1000, logLevel: 'trace' }, cleanup);
  ann = await app.givenUser('ann');
  posts = await seedPosts(
    app,
    range(OLD + 800).map((n) => ({
      authorId: ann.id,
      description: n < OLD ? 'old harbour' : `new ${n % 2 ? 'harbour' : '東京'}`,
      tags: [n < OLD ? 'Old' : 'New', ...(n % 3 ? [] : ['Sea']), `t${n % 12}`],
      audience: n % 17 === 0 ? 'MEMBERS' : n % 19 === 0 ? 'PRIVATE' : 'PUBLIC',
      published: n % 23 !== 0,
      deletedAt: n % 29 === 0 ? new Date() : null,
      created: minute(n),
    })),
  );
});

const hasAny = (tags: string[]): [object, (post: Post) => boolean] => [
  { tags },
  (post) => tagsOf(post).some((tag) => tags.some((one) => one.toLowerCase() === tag.toLowerCase())),
];
const says = (text: string) => (post: Post) => post.description!.includes(text);

const FILTERS: [object, (post: Post) => boolean][] = [
  hasAny(['sea']),
  hasAny(['SEA', 'sea']),
  hasAny(['none']),
  hasAny(['sea', 'new', 'none']),
  hasAny(['sea', ...range(11).map((n) => `t${n}`)]),
  [{ tags: ['\0'] }, () => false],
  [{ search: 'harbour' }, says('harbour')],
  [{ search: 'harbour new' }, says('new harbour')],
  [{ search: 'new harb', searchPrefix: true }, says('new harbour')],
  [{ search: '東京' }, says('東京')],
  [{ tags: ['new'], search: 'harbour' }, says('new harbour')],
];

const listedFor = (audiences: string[]) =>
  posts.filter((post) => post.published && !post.deletedAt && audiences.includes(post.audience));

const COUNT = 'query ($filter: PostFilter) { posts(first: 0, filter: $filter) { totalCount } }';

async function expectExactCounts() {
  for (const [client, audiences] of [
    [app.anonymous, ['PUBLIC']],
    [ann, ['PUBLIC', 'MEMBERS']],
  ] as const) {
    for (const [filter, matches] of FILTERS) {
      const { totalCount } = (await client.data(COUNT, { filter })).posts;
      const { length } = listedFor([...audiences]).filter(matches);
      expect(totalCount, `${audiences.join()} ${JSON.stringify(filter)}`).toBe(length);
    }
  }
}

test('counts are exact where the feed leaves out few posts', expectExactCounts);

test.skipIf(ON_POSTGRES)('those that it leaves out come from an index', async () => {
  for (const client of [ann, app.anonymous]) {
    const statements = await statementsOf(app, () =>
      client.data(COUNT, { filter: { tags: ['sea', 'new'] } }),
    );
    const text = statements.find((one) => one.startsWith('SELECT CASE')) ?? '';
    const values = Array.from(text.matchAll(/\?/g), () => null);
    const steps = await planOf(app.db, new Sql(text, values));
    expect(steps.match(/SCAN p USING .*INDEX \w*posts_unlisted/g), steps).toHaveLength(2);
    expect(steps).toMatch(/MERGE \(UNION\)/);
  }
});

test.each([{ tags: ['old'] }, { search: 'old' }, { takenBefore: minute(OLD).toISOString() }])(
  'the matches of %j are found at the far end of the order',
  async (filter) => {
    const query = `query (${PAGE_VARIABLES}, $filter: PostFilter) {
      posts(${PAGE_ARGUMENTS}, filter: $filter, orderBy: MOST_LIKED) { ${PAGE} } }`;
    const old = listedFor(['PUBLIC']).filter(says('old'));
    const expected = old.map(({ id }) => id).toReversed();
    const statements = await statementsOf(app, async () => {
      const pageOf = async (args: object) =>
        (await app.anonymous.data(query, { ...args, filter })).posts;
      expect((await walk(pageOf, 'forwards', 700)).join()).toBe(expected.join());
      expect((await walk(pageOf, 'backwards', 700)).join()).toBe(expected.join());
    });
    expect(statements.join()).toContain('p.id BETWEEN');
  },
);

test('counts are exact where it leaves out many', async () => {
  const seed = { authorId: ann.id, audience: 'MEMBERS', description: 'new harbour', tags: ['New'] };
  const more = range(FEW_UNLISTED).map(() => seed);
  posts.push(...(await seedPosts(app, more)));
  await expectExactCounts();
});
