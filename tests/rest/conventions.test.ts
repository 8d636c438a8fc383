import { beforeAll, describe, expect, test, vi } from 'vitest';
import { afterAllTests } from '../support/app.js';
import { json, openSocket, outcome, startBoard, type Board } from './support.js';

const cleanup = afterAllTests();
let board: Board;
beforeAll(async () => {
  board = await startBoard({}, cleanup);
});

describe('the order of checks', () => {
  const xml = { accept: 'application/xml' };
  test.each([
    ['an unknown format, before Accept', 'nobody', 'GET /hello/?format=xml', xml, 404],
    ['Accept, before the token', 'nobody', 'GET /hello/', xml, 406],
    ['a bad token, on a public page', 'nobody', 'GET /api/', { authorization: 'Token x' }, 401],
    ['the token, before the method', 'nobody', 'PUT /api/posts/', {}, 401],
    ['the token, before the id', 'nobody', 'DELETE /api/posts/99/', {}, 401],
    [
      'the token, before a malformed type',
      'nobody',
      'POST /api/posts/',
      { 'content-type': '?' },
      401,
    ],
    ['the method, before the id', 'ann', 'POST /api/posts/99/', {}, 405],
    ['the id, before the body', 'ann', 'PATCH /api/posts/99/', {}, 404],
    ["a comment's post, before the body", 'ann', 'POST /api/posts/99/add_comment/', {}, 404],
    ['the owner, before the body', 'bob', 'PATCH /api/posts/1/', {}, 403],
    ['the type of the body', 'ann', 'PATCH /api/posts/1/', {}, 415],
    ['a malformed type', 'ann', 'PATCH /api/posts/1/', { 'content-type': '?' }, 415],
  ] as const)('%s', async (_, who, line, headers, status) => {
    const [method = '', path = ''] = line.split(' ');
    const client = who === 'nobody' ? board.app.anonymous : board[who];
    const answer = await client.request(method, path, method === 'GET' ? undefined : 'x', headers);
    expect(answer.status).toBe(status);
    expect(answer.headers.get('allow')).toContain('OPTIONS');
    expect(answer.headers.get('www-authenticate')).toBe(status === 401 ? 'Token' : null);
    expect(await answer.json()).toEqual({ detail: expect.any(String) });
  });
});

test.each([
  ['Token', 'Invalid token header. No credentials provided.'],
  ['Token a b', 'Invalid token header. Token string should not contain spaces.'],
  ['Token a\xff', 'Invalid token header. Token string should not contain invalid characters.'],
  ['Token abc', 'Invalid token.'],
  ['Basic abc', 'Authentication credentials were not provided.'],
])('the header %j', async (authorization, detail) => {
  expect(await outcome(board.app.anonymous.get('/hello/', { authorization }))).toEqual([
    401,
    { detail },
  ]);
});

test.each([
  ['/api/posts/1.json', 200],
  ['/api/posts/1.json/', 200],
  ['/api/posts/+01/', 200],
  ['/api/posts/%D9%A1/', 200],
  ['/api/v1/posts.json', 200],
  ['/api/posts/recent.json', 200],
  ['/api/posts/1/comments.json', 200],
  ['/api/posts/1.xml', 404, 'Not found.'],
  ['/api/posts/1.5/', 404, 'Not found.'],
  ['/api/posts/1.5/comments/', 404, 'Not found.'],
  ['/auth/register/confirm//', 404, 'Not found.'],
  ['/api/posts/1.', 404, 'Not found.'],
  ['/api/posts.', 404, 'Not found.'],
  ['/api/posts/abc/', 404, 'Not found.'],
  ['/api/nothing/', 404, 'Not found.'],
  ['/api/posts/-1/', 404, 'No Post matches the given query.'],
  [`/api/comments/${'9'.repeat(400)}/`, 404, 'No Comment matches the given query.'],
])('GET %s gives %i', async (path, status, detail?: string) => {
  const [got, body] = await outcome(board.app.anonymous.get(path));
  expect([got, got === 200 ? undefined : body.detail]).toEqual([status, detail]);
});

test.each([
  '/api',
  '/api/v1',
  '/api/posts',
  '/api/posts/7',
  '/api/users/me',
  '/auth/login',
  '/hello',
])('%s redirects to its slash', async (path) => {
  const answer = await board.app.anonymous.post(`${path}?a=x%20y`);
  expect([answer.status, answer.headers.get('location')]).toEqual([301, `${path}/?a=x%20y`]);
});

test("the root's links keep the prefix and the format", async () => {
  const { url, anonymous } = board.app;
  expect((await json(anonymous.get('/api/'))).posts).toBe(`${url}/api/posts/`);
  expect((await json(anonymous.get('/api/v1/.json'))).users).toBe(`${url}/api/v1/users.json`);
  expect((await json(anonymous.get('/api/?x=1&format=json'))).comments).toBe(
    `${url}/api/comments/?format=json`,
  );
});

test('a browser gets the JSON, and Accept may ask for an indent', async () => {
  const text = async (accept: string) => (await board.ann.get('/hello/', { accept })).text();
  expect(await text('text/html')).toBe('{"message":"Hello, World!"}');
  expect(await text('application/json; indent=2')).toBe('{\n  "message": "Hello, World!"\n}');
});

test('HEAD has the headers of GET', async () => {
  const [get, head] = await Promise.all(
    ['GET', 'HEAD'].map((method) => board.ann.request(method, '/api/posts/')),
  );
  for (const name of ['content-length', 'content-type', 'etag', 'allow']) {
    expect(head?.headers.get(name)).toBe(get?.headers.get(name) ?? 'missing');
  }
});

test('OPTIONS shows the fields only to a caller who may write them', async () => {
  const { ann, bob, app, post } = board;
  const own = await json(ann.request('OPTIONS', post.url));
  expect(own.name).toBe('Post Instance');
  expect(own.actions.PUT.image).toEqual({
    type: 'image upload',
    required: true,
    read_only: false,
    label: 'Image',
    max_length: 100,
  });
  expect(own.actions.PUT.comments.child.children.id.label).toBe('ID');
  expect(await json(bob.request('OPTIONS', post.url))).not.toHaveProperty('actions');
  expect(await json(app.anonymous.request('OPTIONS', '/api/posts/'))).not.toHaveProperty('actions');
});

test('an ETag gives 304 until the answer changes', async () => {
  const { ann, bob, post } = await startBoard();
  const etag = (await bob.get(post.url)).headers.get('etag') ?? '';
  for (const given of [etag, `W/${etag}`, `"other", ${etag}`, '*']) {
    const answer = await bob.get(post.url, { 'if-none-match': given });
    expect([answer.status, answer.headers.get('etag'), await answer.text()]).toEqual([
      304,
      etag,
      '',
    ]);
  }
  expect((await bob.get('/api/posts/99/', { 'if-none-match': '*' })).status).toBe(404);
  await ann.post(`${post.url}like/`);
  expect((await bob.get(post.url, { 'if-none-match': etag })).status).toBe(200);
});

test('fields and exclude narrow objects, lists and pages, but not errors', async () => {
  const { ann } = board;
  const author = { id: ann.id, username: 'ann' };
  expect(await json(ann.get('/api/posts/1/?fields=id, author,nope'))).toEqual({ id: 1, author });
  expect(await json(ann.get('/api/posts/recent/?fields=id,image&exclude=image'))).toEqual([
    { id: 1 },
  ]);
  expect(await json(ann.get('/api/posts/?fields=id'))).toEqual({
    count: 1,
    next: null,
    previous: null,
    results: [{ id: 1 }],
  });
  expect(await json(ann.get('/api/users/me/?exclude=bio'))).not.toHaveProperty('bio');
  expect(await json(ann.get('/api/posts/9/?fields=id'))).toHaveProperty('detail');
});

test('HTTP/1.0 gets a length, and a closed connection', async () => {
  const { socket, received } = await openSocket(board.app, ['GET /api/posts/ HTTP/1.0']);
  await expect.poll(() => socket.closed).toBe(true);
  const [head = '', body = ''] = received().split('\r\n\r\n');
  expect(head).toContain(`content-length: ${Buffer.byteLength(body)}`);
  expect(JSON.parse(body).count).toBe(1);
});

test('a 204 and a 304 have a length too', async () => {
  const { ann, post } = board;
  const { id } = await json(ann.post(`${post.url}add_comment/`, { text: 'x' }));
  const answers = [
    await ann.get(post.url, { 'if-none-match': '*' }),
    await ann.delete(`/api/comments/${id}/`),
  ];
  expect(answers.map(({ status, headers }) => [status, headers.get('content-length')])).toEqual([
    [304, '0'],
    [204, '0'],
  ]);
});

test('a request may name the whole URL, as it would to a proxy', async () => {
  const url = `${board.app.url}/api/posts/?limit=1`;
  const { received } = await openSocket(board.app, [`GET ${url}&offset=1 HTTP/1.0`]);
  await expect.poll(received).toContain(`"previous":"${url}"`);
});

test('our own fault is masked, and logged with the id in the answer', async () => {
  const { app } = await startBoard();
  const rows = vi.spyOn(app.db, 'rows').mockRejectedValue(new Error('a secret of the database'));
  const [status, body] = await outcome(app.anonymous.get('/api/posts/'));
  rows.mockRestore();
  expect([status, body]).toEqual([
    500,
    { detail: 'A server error occurred.', request_id: expect.any(String) },
  ]);
  const line = app.logs.find(({ requestId, err }) => err && requestId === body.request_id);
  expect(line.err.message).toBe('a secret of the database');
});
