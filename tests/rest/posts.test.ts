import { beforeAll, describe, expect, test } from 'vitest';
import { afterAllTests, photoFile } from '../support/app.js';
import { form } from '../support/client.js';
import { jpeg } from '../support/pictures.js';
import { dataUrl, json, outcome, startBoard, type Board } from './support.js';

const TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d+Z$/);
const idsOf = (items: { id: number }[]) => items.map(({ id }) => id);

test('a new post has every key, and reads back the same', async () => {
  const { ann, app } = await startBoard();
  const bytes = await jpeg({ width: 960, height: 640 });
  const fields = { description: ' Hi ', title: 'T', alt_text: 'A', tags: 'sea', id: '77' };
  const [status, post] = await outcome(
    ann.post('/api/posts/', form({ image: new File([bytes], 'cat.jpg'), ...fields })),
  );
  const url = (name: string) =>
    expect.stringMatching(`^${app.url}/media/[\\w-]{16}/${name}\\.jpg$`);
  const size = (width: number, height: number, byte_size = expect.any(Number)) => ({
    width,
    height,
    byte_size,
    content_type: 'image/jpeg',
  });
  expect([status, post]).toEqual([
    201,
    {
      id: 2,
      image: url('cat'),
      thumbnail: url('cat_thumbnail'),
      detail: url('cat_detail'),
      description: 'Hi',
      author: { id: ann.id, username: 'ann' },
      created: TIME,
      modified: TIME,
      comment_count: 0,
      comments: [],
      title: 'T',
      alt_text: 'A',
      published: true,
      published_at: TIME,
      tags: ['sea'],
      like_count: 0,
      is_liked: false,
      width: 960,
      height: 640,
      sizes: {
        image: size(960, 640, bytes.length),
        thumbnail: size(250, 167),
        detail: size(640, 427),
      },
      thumbhash: expect.any(String),
      taken_at: null,
      camera: null,
    },
  ]);
  expect(await json(app.anonymous.get('/api/v1/posts/2/'))).toEqual(post);
});

test('PUT needs an image and PATCH does not; errors come under their wire names', async () => {
  const { ann, post } = await startBoard();
  expect(
    await outcome(ann.put(post.url, { alt_text: [], tags: ['ok', ''], published: null })),
  ).toEqual([
    400,
    {
      image: ['No file was submitted.'],
      alt_text: ['Not a valid string.'],
      tags: { 1: ['This field may not be blank.'] },
      published: ['This field may not be null.'],
    },
  ]);
  const replaced = await json(ann.put(post.url, form({ image: await photoFile('new.jpg') })));
  expect(replaced).toMatchObject({ description: 'before', published: true });
  expect(replaced.image).toMatch(/\/new\.jpg$/);
  expect(await json(ann.patch(post.url, { description: null }))).toMatchObject({
    description: null,
    image: replaced.image,
  });
});

test('a batch of posts is all or none', async () => {
  const { ann, app } = await startBoard();
  const [small, wide] = [dataUrl(await jpeg()), dataUrl(await jpeg({ width: 64 }))];
  expect(await outcome(ann.post('/api/posts/', [{ image: small }, { alt_text: {} }, 7]))).toEqual([
    400,
    [
      {},
      { image: ['No file was submitted.'], alt_text: ['Not a valid string.'] },
      { non_field_errors: ['Invalid data. Expected a dictionary, but got int.'] },
    ],
  ]);
  const cutOff = dataUrl((await jpeg()).subarray(0, 200));
  expect(await outcome(ann.post('/api/posts/', [{ image: small }, { image: cutOff }]))).toEqual([
    400,
    [{}, { image: [expect.stringContaining('Upload a valid image')] }],
  ]);
  expect(await app.db.models.post.count()).toBe(1);
  expect(await outcome(ann.post('/api/posts/', [{ image: small }, { image: wide }]))).toMatchObject(
    [201, [{ width: 32 }, { width: 64 }]],
  );
});

test('a batch of comments is all or none, and has from 1 to 100', async () => {
  const { bob, app } = await startBoard();
  const good = { text: 'x', post_id: 1 };
  const send = (items: unknown[]) => outcome(bob.post('/api/comments/', items));
  expect(await send([good, { text: '' }])).toEqual([
    400,
    [{}, { text: ['This field may not be blank.'], post_id: ['This field is required.'] }],
  ]);
  expect(await send([good, { ...good, post_id: 9 }])).toEqual([
    404,
    { detail: 'No Post matches the given query.' },
  ]);
  expect(await send([])).toEqual([400, { non_field_errors: ['This list may not be empty.'] }]);
  expect(await send(Array.from({ length: 101 }, () => good))).toEqual([
    400,
    { non_field_errors: ['Ensure this field has no more than 100 elements.'] },
  ]);
  expect(await app.db.models.comment.count()).toBe(0);
  expect(await send([good, { ...good, text: 'y' }])).toMatchObject([
    201,
    [{ text: 'x' }, { text: 'y' }],
  ]);
});

test('a comment is changed by its author, and stays on its post', async () => {
  const { ann, bob, post } = await startBoard();
  const url = `/api/comments/${(await json(bob.post(`${post.url}add_comment/`, { text: 'a' }))).id}/`;
  expect(await outcome(bob.put(url, {}))).toEqual([400, { text: ['This field is required.'] }]);
  expect((await ann.patch(url, { text: 'c' })).status).toBe(403);
  expect(await outcome(bob.patch(url, { text: 'b', post_id: 9 }))).toMatchObject([
    200,
    { text: 'b' },
  ]);
  expect((await json(ann.get(post.url))).comments).toEqual([await json(ann.get(url))]);
  expect(await outcome(bob.delete(url))).toEqual([204, null]);
  expect((await bob.get(url)).status).toBe(404);
});

test('tries with one Idempotency-Key make one post for each user', async () => {
  const { ann, bob, app } = await startBoard();
  const image = await photoFile();
  const send = (user: typeof ann, key = 'k') =>
    outcome(user.post('/api/posts/', form({ image }), { 'idempotency-key': key }));
  const [first, racing] = await Promise.all([send(ann), send(ann)]);
  expect(first[0]).toBe(201);
  expect([racing, await send(ann)]).toEqual([first, first]);
  expect((await send(bob))[1].author.username).toBe('bob');
  expect(await send(ann, 'k'.repeat(256))).toEqual([
    400,
    { 'Idempotency-Key': ['Ensure this field has no more than 255 characters.'] },
  ]);
  expect(await app.db.models.post.count()).toBe(3);
});

test('a draft is published, liked, deleted and restored', async () => {
  const { ann, bob, app } = await startBoard();
  const { url } = await app.givenPost(ann, { published: false });
  for (const path of [url, `${url}comments/`]) expect((await bob.get(path)).status).toBe(404);
  expect((await bob.post(`${url}add_comment/`, {})).status).toBe(404);
  expect(await outcome(ann.post(`${url}publish/`))).toMatchObject([
    200,
    { status: 'published', published: true },
  ]);
  expect(await outcome(bob.post(`${url}like/`))).toEqual([201, { status: 'liked', like_count: 1 }]);
  expect(await json(bob.get(url))).toMatchObject({ is_liked: true });
  expect(await json(ann.get(url))).toMatchObject({ is_liked: false, like_count: 1 });
  expect(await outcome(bob.post(`${url}like/`))).toEqual([
    200,
    { status: 'unliked', like_count: 0 },
  ]);
  expect(await outcome(ann.delete(url))).toEqual([204, null]);
  expect((await ann.get(url)).status).toBe(404);
  expect(await outcome(ann.post(`${url}restore/`))).toMatchObject([200, { id: 2 }]);
});

test('recent and trending stop at 10 posts', async () => {
  const { ann } = await startBoard();
  const image = dataUrl(await jpeg());
  await ann.post(
    '/api/posts/',
    Array.from({ length: 10 }, () => ({ image })),
  );
  const lists = ['recent', 'trending', 'published'].map((name) => ann.get(`/api/posts/${name}/`));
  expect((await Promise.all(lists.map(json))).map(({ length }) => length)).toEqual([10, 10, 11]);
});

describe('lists', () => {
  const cleanup = afterAllTests();
  let board: Board;
  beforeAll(async () => {
    board = await startBoard({}, cleanup);
    const { app, ann, bob } = board;
    await app.givenPost(bob, { title: 'b harbour', tags: ['Sea'] });
    await app.givenPost(ann, { title: 'a hill', tags: ['sky'] });
    await app.givenPost(ann, { published: false });
    await bob.post('/api/posts/1/add_comment/', { text: 'x' });
    await ann.post('/api/posts/2/like/');
    const created = new Date('2020-05-01T12:00:00Z');
    await app.db.write((tx) =>
      tx.models.post.update({ where: { id: 1 }, data: { created, publishedAt: created } }),
    );
  });

  test.each([
    ['author=2', [2]],
    ['author=&published=&tags=&ordering=nope', [3, 2, 1]],
    ['published=False', [4]],
    ['tags=sea,sky', [3, 2]],
    ['tags=SEA&tags=none', [2]],
    ['has_comments=1', [1]],
    ['has_comments=false&search=hill', [3]],
    ['created_before=2020-05-02', [1]],
    ['created_after=2020-05-01 14:30+02:00', [3, 2]],
    ['ordering=created_at', [1, 2, 3]],
    ['ordering=-title', [2, 3, 1]],
    ['ordering=nope,-like_count', [2, 3, 1]],
    ['ordering=-comment_count&cursor=', [1, 3, 2]],
  ])('?%s', async (query, ids) => {
    expect(idsOf((await json(board.ann.get(`/api/posts/?${query}`))).results)).toEqual(ids);
  });

  test('bad filters are named together', async () => {
    expect(await outcome(board.ann.get('/api/posts/?author=ann&created_after=2020-02-30'))).toEqual(
      [400, { author: ['Enter a number.'], created_after: ['Enter a valid date/time.'] }],
    );
  });

  test("the fixed lists and the totals hold no one else's draft", async () => {
    const { ann, bob } = board;
    expect(idsOf(await json(ann.get('/api/posts/published/')))).toEqual([3, 2, 1]);
    expect(idsOf(await json(ann.get('/api/posts/recent/')))).toEqual([3, 2, 1]);
    expect(idsOf(await json(ann.get('/api/posts/trending/')))).toEqual([2, 3]);
    expect((await json(bob.get('/api/posts/?published=false'))).count).toBe(0);
    expect(await json(ann.get('/api/posts/stats/'))).toEqual({
      total: 4,
      published: 3,
      drafts: 1,
      total_likes: 1,
    });
    expect(await json(bob.get('/api/posts/stats/'))).toMatchObject({ total: 3, drafts: 0 });
  });
});
