// The size of a GraphQL answer, and how long making it keeps the event loop.
import { json } from 'node:stream/consumers';
import fc from 'fast-check';
import { getIntrospectionQuery } from 'graphql';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { LONG_PER_SLICE } from '../../src/core/limits/long-rows.js';
import { addComments } from '../../src/core/comments/add-comment.js';
import { actAs } from '../../src/core/accounts/authenticate.js';
import { systemContext } from '../../src/core/request/context.js';
import { RUNS_BEFORE_COMPILING } from '../../src/graphql/jit.js';
import { Budget } from '../../src/graphql/limits/budget.js';
import { CHUNK_LENGTH, jsonChunks } from '../../src/graphql/limits/json-chunks.js';
import { SLICE_WORK } from '../../src/graphql/limits/work.js';
import { codesOf, globalId, range, seedPosts, statementsOf } from '../board/support.js';
import { openRequest } from '../graphql/support.js';
import { afterAllTests, startTestApp, type TestApp, type TestUser } from '../support/app.js';
import { aliases, FULL_TEXT } from './graphql-support.js';

const cleanup = afterAllTests();
let app: TestApp;
let ann: TestUser;

beforeAll(async () => {
  app = await startTestApp({ logLevel: 'trace' }, cleanup);
  ann = await app.givenUser('ann');
  // Spaces are quick to index, and take a quarter of the bytes of emoji.
  const altText = `a${' '.repeat(9998)}z`;
  await seedPosts(app, [
    { authorId: ann.id, description: FULL_TEXT, altText: '\x01'.repeat(10_000) },
    ...range(99).map(() => ({ authorId: ann.id, description: altText, altText })),
  ]);
  const ctx = systemContext(app.platform);
  await actAs(ctx, ann.token);
  await addComments(
    ctx,
    range(100).map(() => ({ postId: 1, text: 'Nice.' })),
  );
});

/** 100 times this many copies of a field of the first post. */
const copies = (count: number, field = 'description') =>
  `{ post(id: 1) { comments(first: 100) { nodes { post { ${aliases(count, field)} } } } } }`;

/** How many fields the server resolves during `work`: in all, and at most in one round of the loop. */
async function fieldsResolved(work: () => Promise<unknown>) {
  const counts = { total: 0, atOnce: 0 };
  let [inRound, isOver] = [0, false];
  const { add } = Budget.prototype;
  Budget.prototype.add = function (bytes) {
    counts.total++;
    counts.atOnce = Math.max(counts.atOnce, ++inRound);
    return add.call(this, bytes);
  };
  const nextRound = () => {
    inRound = 0;
    if (!isOver) setImmediate(nextRound);
  };
  nextRound();
  await work().finally(() => {
    isOver = true;
    Budget.prototype.add = add;
  });
  return counts;
}

test.each([
  ['emoji', 'description', 840],
  ['characters that JSON escapes', 'altText', 560],
])(
  'an answer of too many %s is refused when its budget is spent',
  async (_, field, copiesThatFit) => {
    const { total } = await fieldsResolved(async () => {
      const answer = await app.anonymous.graphql(copies(99, field));
      expect(answer).toMatchObject({
        data: null,
        errors: [{ message: expect.stringContaining('33554432 bytes') }],
      });
      expect(codesOf(answer)).toEqual(['QUERY_TOO_COMPLEX']);
    });
    expect(total).toBeLessThan(copiesThatFit + 110);
  },
);

test('the budget holds for a compiled query', async () => {
  for (const _ of range(RUNS_BEFORE_COMPILING + 1)) {
    expect(codesOf(await app.anonymous.graphql(copies(9)))).toEqual(['QUERY_TOO_COMPLEX']);
  }
  expect(app.logs.some(({ msg, succeeded }) => msg === 'compiling a query' && succeeded)).toBe(
    true,
  );
});

test('500 full-length texts are answered whole', async () => {
  const { nodes } = (await ann.data(copies(5))).post.comments;
  const texts = nodes.flatMap(({ post }: any) => Object.values(post));
  expect(texts.filter((text: string) => text === FULL_TEXT)).toHaveLength(500);
});

test.each([
  ['application/json', /^(.*)$/s],
  ['text/event-stream', /^:\n\nevent: next\ndata: (.*)\n\nevent: complete\ndata:\n\n$/s],
  ['multipart/mixed', /^\r\n---\r\nContent-Type: [^\r]*\r\n\r\n(.*)\r\n-----\r\n$/s],
])('a large answer is written in chunks, as %s', async (accept, frame) => {
  const stringify = vi.spyOn(JSON, 'stringify');
  onTestFinished(() => stringify.mockRestore());
  const query = '{ posts(first: 100) { nodes { description altText } } post(id: "x") { id } }';
  const text = await (await ann.post('/graphql', { query }, { accept })).text();
  const lengths = stringify.mock.results.map(({ value }) => value?.length ?? 0);
  expect(Math.max(...lengths)).toBeLessThan(CHUNK_LENGTH);
  const answer = JSON.parse(frame.exec(text)![1]);
  expect(answer.data.posts.nodes).toHaveLength(100);
  expect(answer).toMatchObject({ errors: [{ path: ['post'] }], extensions: { cost: {} } });
});

test('chunks join to what JSON.stringify gives', async () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.dictionary(fc.constantFrom('a', 'b_1', '__proto__'), tie('field')),
    field: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.string({ unit: 'binary' }), fc.integer(), fc.constantFrom(null, true, FULL_TEXT)),
      fc.array(tie('field')),
      tie('value'),
    ),
  }));
  for (const data of fc.sample(value, { seed: 1, numRuns: 50 }) as object[]) {
    let text = '';
    for await (const chunk of jsonChunks(data)) text += chunk;
    expect(text === JSON.stringify(data)).toBe(true);
  }
});

test('unread answers take bounded memory, which comes back when their clients leave', async () => {
  const headers = { 'content-type': 'application/json' };
  const body = JSON.stringify({ query: copies(7) });
  const requests = range(4).map(() => openRequest(app, headers));
  const answers = [];
  for (const { outgoing, answer } of requests) {
    outgoing.end(body);
    answers.push(await answer);
  }
  expect(answers.map(({ statusCode }) => statusCode)).toEqual([200, 200, 200, 503]);
  expect(await json(answers[3])).toMatchObject({
    errors: [{ message: expect.stringContaining('unread'), extensions: { code: 'UNAVAILABLE' } }],
  });
  expect((await app.anonymous.graphql('{ posts { nodes { id } } }')).errors).toBeUndefined();
  expect((await ann.graphql(copies(1))).errors).toBeUndefined();

  for (const { outgoing } of requests) outgoing.destroy();
  const status = async () => {
    const { outgoing, answer } = openRequest(app, headers);
    outgoing.end(body);
    return (await answer).statusCode;
  };
  await expect.poll(status, { timeout: 10_000 }).toBe(200);
});

const MANY_FIELDS = `{ posts(first: 100) { nodes { ${aliases(200, 'id')} } } }`;

test.each([
  ['many fields', [MANY_FIELDS]],
  ['many fields below a batched one', [copies(200, 'id')]],
  [
    'many fields of `nodes`',
    [
      `{ nodes(ids: [${range(100)
        .map((n) => `"${globalId('Post', n + 1)}"`)
        .join()}]) { ${aliases(200, 'id')} } }`,
    ],
  ],
  ['several requests at once', range(8).map(() => copies(30, 'id'))],
  [
    'introspection under aliases',
    [`{ __schema { types { fields { ${aliases(100, 'name')} } } } }`],
  ],
])('an execution of %s yields', async (_, queries) => {
  const { total, atOnce } = await fieldsResolved(() =>
    Promise.all(queries.map((query) => ann.data(query))),
  );
  expect(total).toBeGreaterThan(2 * SLICE_WORK);
  expect(atOnce).toBeLessThan(SLICE_WORK + 2000);
});

test('a quick query is answered while a long one is under way', async () => {
  const order: string[] = [];
  const before = app.logs.length;
  const long = ann.data(MANY_FIELDS.replace('100', '99')).then(() => order.push('long'));
  while (!app.logs.slice(before).some(({ sql }) => sql?.includes('LIMIT 100'))) {
    await new Promise(setImmediate);
  }
  await ann.data('{ __typename }').then(() => order.push('quick'));
  await long;
  expect(order).toEqual(['quick', 'long']);
});

test('introspection that is far longer than its cost says is stopped', async () => {
  const { errors } = await ann.graphql(
    `{ __type(name: "Mutation") { fields { ${aliases(100, 'type { ...T }')} } } }
    fragment T on __Type { fields { ${aliases(50, 'name')} } }`,
  );
  expect(errors).toMatchObject([{ message: expect.stringContaining('200000 values') }]);
  expect((await ann.graphql(getIntrospectionQuery())).errors).toBeUndefined();
});

test('many mutations in one request all run, in their order', async () => {
  const likes = range(20).map((n) => {
    const name = n % 2 ? 'unlikePost' : 'likePost';
    return `a${n}: ${name}(input: { id: 1 }) { post { likeCount author { id } } }`;
  });
  for (const _ of range(2)) {
    const data = await ann.data(`mutation { ${likes.join(' ')} }`);
    const counts = Object.values<any>(data).map(({ post }) => post.likeCount);
    expect(counts).toEqual(range(20).map((n) => 1 - (n % 2)));
  }
});

test('slices leave the statements of a full page batched', async () => {
  const count = async (first: number) => {
    const query = `{ posts(first: ${first}, orderBy: OLDEST) { nodes {
      id title viewerHasLiked thumbnail { url width height } author { username }
      comments(first: 20) { nodes { text author { username } } }
    } } }`;
    return (await statementsOf(app, () => ann.data(query))).length;
  };
  // These posts are long, and so are read again, a few at a time.
  expect(await count(100)).toBe((await count(1)) - 1 + 100 / LONG_PER_SLICE);
});
