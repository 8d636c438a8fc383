// Each short cut of a small request agrees with the plain way.
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { authenticate, membersByCredential } from '../../src/core/accounts/authenticate.js';
import { systemContext } from '../../src/core/request/context.js';
import { builder } from '../../src/graphql/builder.js';
import { Budget, BYTES_PER_VALUE, mostMemoryOf } from '../../src/graphql/limits/budget.js';
import { Meter } from '../../src/graphql/limits/meter.js';
import { schema } from '../../src/graphql/schema.js';
import { givenComment, seedPosts, statementsOf } from '../board/support.js';
import { afterAllTests, startTestApp } from '../support/app.js';

const app = await startTestApp({ logLevel: 'trace' }, afterAllTests());

const idOf = (type: any) => type.getFields().id.resolve({ id: 42 }, {}, {}, {});

test("every node's id is the one that the Relay plugin gives", async () => {
  const plain = builder.toSchema();
  const types = schema.getPossibleTypes(schema.getType('Node') as never);
  expect(types.length).toBeGreaterThan(4);
  for (const type of types) {
    expect(idOf(type)).toBe(await idOf(plain.getType(type.name)));
  }
});

test('the quick bound of an answer is never below what counting it gives', () => {
  const text = fc.string({ unit: fc.constantFrom('a', '\0', '"', '😀'), maxLength: 60 });
  const data = fc.dictionary(
    fc.stringMatching(/^[a-z]{1,9}$/),
    fc.oneof(text, fc.integer(), fc.constant(null), fc.array(fc.record({ text }))),
  );
  fc.assert(
    fc.property(data, (item) => {
      const budget = new Budget(systemContext(app.platform));
      let memory = 0;
      budget.add = (bytes) => void (memory += bytes + BYTES_PER_VALUE);
      budget.addWhole(item);
      expect(memory).toBeLessThanOrEqual(mostMemoryOf(item));
    }),
    { seed: 2026, numRuns: 200 },
  );
});

test('tokens that arrive together share a statement, and each finds only its own holder', async () => {
  const [ann, bob, cy] = [
    await app.givenUser('ann'),
    await app.givenUser('bob'),
    await app.givenUser('cy'),
  ];
  for (const { token } of [ann, bob, cy]) await authenticate(app.platform, token);
  await cy.data('mutation { logout { userErrors { code } } }');
  const tokens = [bob.token, 'nonsense', ann.token, cy.token, bob.token];
  let members: any[] = [];
  const statements = await statementsOf(app, async () => {
    members = await Promise.all(tokens.map((token) => authenticate(app.platform, token)));
  });
  expect(statements).toHaveLength(1);
  expect(members.map((member) => member?.username ?? null)).toEqual([
    'bob',
    null,
    'ann',
    null,
    'bob',
  ]);
  const plain = await membersByCredential(app.platform, [members[0].credentialId]);
  expect([...plain.values()]).toEqual([members[0]]);
});

test.each([
  'posts { edges { cursor node { id description comments(first: 3) { nodes { text } } } } }',
  'posts(first: 1) { totalCount nodes { comments(first: 101) { totalCount } } }',
  'found: post(id: 1) { id } faulty: post(id: "nonsense") { id } viewer { user { id } }',
])('a quick operation is answered as one that runs in slices: %s', async (fields) => {
  const author = await app.givenUser(`author${fields.length}`);
  const [{ id }] = await seedPosts(app, [{ authorId: author.id, description: 'Sea' }]);
  await givenComment(author, id);
  const slices = vi.spyOn(Meter.prototype, 'count');
  onTestFinished(() => slices.mockRestore());
  const quick = await author.graphql(`{ ${fields} }`);
  expect(slices).not.toHaveBeenCalled();
  // Introspection never counts as quick.
  const sliced = await author.graphql(`{ ${fields} __type(name: "Nothing") { name } }`);
  expect(slices).toHaveBeenCalled();
  expect(sliced.data).toEqual(quick.data && { ...quick.data, __type: null });
  expect(sliced.errors?.[0]).toEqual(quick.errors?.[0]);
});
