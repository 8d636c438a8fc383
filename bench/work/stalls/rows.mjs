// Requests that stay within the limits on bodies, tokens and depth, and are built to stall a server.
// Each `run` tells how it was answered, and throws if that was neither in full nor a named refusal.
import sharp from 'sharp';
import { ask, exchange, graphql, json } from '../../measure/client.mjs';
import { CROWDED, LEAVER, WORDY } from './board.mjs';
import { blankPng, gifOfDots } from './pictures.mjs';
import { inSingleBytes } from './single-bytes.mjs';
import { hear } from './subscribers.mjs';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const aliases = (count, field) => times(count, (index) => `a${index}: ${field}`).join(' ');
const anonymous = (server) => ({ ...server, token: undefined });

const answeredOrRefused = (query, variables) => async (_, server) => {
  const { bytes } = await exchange(anonymous(server), graphql(query, variables));
  const { errors } = JSON.parse(bytes.toString());
  if (!errors) return 'answered';
  const code = errors[0].extensions?.code;
  if (!code || code === 'INTERNAL_SERVER_ERROR') throw new Error(errors[0].message);
  return code;
};

const answered = (query, isRight) => async (_, server) => {
  await ask(anonymous(server), { ...graphql(query), isRight: ({ data }) => isRight(data.a0) });
  return 'answered';
};

const withLongText = (field) =>
  answeredOrRefused(`query ($p: String!) { ${aliases(240, field)} }`, {
    p: '\ufdfa'.repeat(340_000),
  });

const afterNewlines = (query) => answeredOrRefused('\n'.repeat(500_000) + query);

const asUpload = (bytes) => ({ image: `data:;base64,${bytes.toString('base64')}` });

async function publish(server, count) {
  const create = { width: 64, height: 48, channels: 3, background: 'teal' };
  const post = asUpload(await sharp({ create }).jpeg().toBuffer());
  await ask(server, { path: '/api/posts/', ...json(times(count, () => post)), status: 201 });
}

const subscribed = (count, selection, posts) => (bench, server) => {
  const queries = times(count, (index) => `subscription { postPublished { ${selection(index)} } }`);
  return hear(bench, server, queries, posts, () => publish(server, posts));
};

const postsOfAuthor = (first, fields) =>
  `author { posts(first: ${first}) { nodes { ${fields} } } }`;
const plain = () => 'id description thumbnail { url } author { username }';

async function readCrowdedPost(_, server) {
  const call = { path: `/api/posts/${CROWDED.id}/` };
  const answers = await Promise.all(times(20, () => exchange(anonymous(server), call)));
  const [{ bytes }] = answers;
  const isWhole = JSON.parse(bytes.toString()).comments?.length === CROWDED.comments;
  if (isWhole && answers.every((answer) => answer.bytes.equals(bytes))) return 'answered';
  throw new Error('A reader did not get every comment.');
}

const uploaded = (draw) => async (_, server) => {
  const call = { path: '/api/posts/', ...json(asUpload(draw())) };
  const { status, bytes } = await exchange(server, call);
  if (status === 201) return 'answered';
  if (status === 400 && JSON.parse(bytes.toString()).image) return 'refused';
  throw new Error(`${status} ${bytes.toString()}`);
};

async function leave(_, server) {
  const { token } = await ask(anonymous(server), { path: '/api/login/', ...json(LEAVER) });
  const query = `mutation ($password: String!) {
    deleteAccount(input: { password: $password }) { userErrors { message } }
  }`;
  const isRight = ({ data }) => data.deleteAccount.userErrors.length === 0;
  await ask({ ...server, token }, { ...graphql(query, { password: LEAVER.password }), isRight });
  return 'answered';
}

const likedAfter = (year) =>
  `posts(first: 1, filter: { hasComments: true, createdAfter: "${year}-01-01T00:00:00Z" }, orderBy: MOST_LIKED)`;

/** In the order that they run in: those that change the board come last. */
export const STALLS = Object.entries({
  '240 aliases of `tags`, with a prefix of 1 MB': withLongText('tags(prefix: $p) { name }'),
  '240 aliases of `user`, with a name of 1 MB': withLongText('user(username: $p) { id }'),
  '500,000 newlines, then 10,000 pages that are too large': afterNewlines(
    `{ posts(first: 100) { nodes { ${aliases(100, 'comments(first: 101) { totalCount }')} } } }`,
  ),
  '500,000 newlines, then 1,400 unknown fields': afterNewlines(
    `{ ${times(1400, (index) => `f${index}`).join(' ')} }`,
  ),
  'A description of 10,000 emoji, 9,900 times': answeredOrRefused(
    `{ post(id: "${WORDY.id}") { comments(first: 100) { nodes { post { ${aliases(99, 'description')} } } } } }`,
  ),
  '210 aliases of `tags(prefix: "t")`': answered(
    // Each has its own size, so that few can share a statement.
    `{ ${times(210, (n) => `a${n}: tags(prefix: "t", first: ${1 + (n % 100)}) { name }`).join(' ')} }`,
    (tags) => tags.length === 1,
  ),
  '49 aliases of a filtered list by likes, with its count': answered(
    `{ ${times(49, (n) => `a${n}: ${likedAfter(1950 + n)} { totalCount nodes { id } }`).join(' ')} }`,
    ({ totalCount }) => totalCount > 90_000,
  ),
  'A query of 1 MB, in chunks of one byte': inSingleBytes,
  '20 REST reads of a post with 50,000 comments': readCrowdedPost,
  'A PNG of 9,000,000 × 20': uploaded(() => blankPng(9_000_000, 20)),
  'A GIF of 60,000 frames at 1 × 1': uploaded(() => gifOfDots(1, 60_000)),
  'A GIF of 500 frames at 640 × 640': uploaded(() => gifOfDots(640, 500)),
  '100 subscriptions near the cost limit, and an upload': subscribed(
    100,
    (index) => `a${index}: ${postsOfAuthor(100, postsOfAuthor(60, 'id description created'))}`,
    1,
  ),
  '500 subscribers, and a batch of 100 posts': subscribed(500, plain, 100),
  '2,000 subscribers, and a batch of 100 posts': subscribed(2000, plain, 100),
  '`deleteAccount` with 20,000 posts': leave,
}).map(([name, run]) => ({ name, run }));
