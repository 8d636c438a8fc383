// The wire shapes of the account routes. Their rules are tested with the accounts.
import { beforeAll, expect, test } from 'vitest';
import { afterAllTests, PASSWORD, photoFile, startTestApp } from '../support/app.js';
import { form } from '../support/client.js';
import { json, outcome, startBoard, type Board } from './support.js';

const token = expect.stringMatching(/^[\w-]{40}$/);
const ANN = { username: 'ann', password: PASSWORD };

const cleanup = afterAllTests();
let board: Board;
beforeAll(async () => {
  board = await startBoard({}, cleanup);
});

test.each([
  ['/api/auth/login/', { token, user_id: 1, username: 'ann' }],
  ['/api/v1/auth/login/', { token, user_id: 1, username: 'ann' }],
  ['/api-user-login/', { token, id: 1, username: 'ann' }],
  ['/auth/login/', { token, user: { id: 1, username: 'ann' } }],
  ['/api-token-auth/', { token }],
  ['/token-auth/', { token }],
  ['/api/login/', { token }],
  ['/api/token/', { token }],
])('%s gives a token that works under either header', async (path, shape) => {
  const { anonymous, withToken } = board.app;
  const answer = await json(anonymous.post(path, new URLSearchParams(ANN)));
  expect(answer).toEqual(shape);
  const hello = [200, { message: 'Hello, World!' }];
  expect(await outcome(withToken(answer.token).get('/hello/'))).toEqual(hello);
  expect(await outcome(anonymous.get('/hello/', { 'x-api-key': answer.token }))).toEqual(hello);
});

test.each([
  [
    { ...ANN, password: 'wrong' },
    { non_field_errors: ['Unable to log in with provided credentials.'] },
  ],
  [
    { username: '' },
    { username: ['This field may not be blank.'], password: ['This field is required.'] },
  ],
  [[], { non_field_errors: ['Invalid data. Expected a dictionary, but got list.'] }],
])('the login %j fails in the shape of its route', async (body, errors) => {
  const { anonymous } = board.app;
  expect(await outcome(anonymous.post('/api/token/', body))).toEqual([400, errors]);
  const answer = await anonymous.post('/auth/login/', body);
  expect([answer.status, answer.headers.get('www-authenticate'), await answer.json()]).toEqual([
    401,
    null,
    'invalid credentials',
  ]);
});

test.each([
  ['POST', '/api/auth/logout/', [200, { message: 'Successfully logged out.' }]],
  ['DELETE', '/auth/logout/', [204, null]],
])('%s %s ends the token', async (method, path, answer) => {
  const user = await board.app.givenUser(`leaving-by-${method}`);
  expect(await outcome(user.request(method, path))).toEqual(answer);
  expect(await outcome(user.request(method, path))).toEqual([401, { detail: 'Invalid token.' }]);
});

test('a login says when the address is not confirmed', async () => {
  const { anonymous } = await startTestApp({ emailConfirmation: 'required' });
  expect(await outcome(anonymous.post('/auth/register/', ANN))).toEqual([
    400,
    { email: ['This field is required.'] },
  ]);
  expect(
    await outcome(anonymous.post('/auth/register/', { ...ANN, email: 'ann@example.test' })),
  ).toEqual([201, { success: true }]);
  const why = expect.stringContaining('Confirm your e-mail address');
  expect(await outcome(anonymous.post('/auth/login/', ANN))).toEqual([401, why]);
  expect(await outcome(anonymous.post('/api/auth/login/', ANN))).toEqual([
    400,
    { non_field_errors: [why] },
  ]);
});

test('closed registration is 404, and is not in the schema', async () => {
  const { anonymous } = await startTestApp({ registration: 'closed' });
  expect((await anonymous.post('/auth/register/', ANN)).status).toBe(404);
  expect(Object.keys((await json(anonymous.get('/api/schema/'))).paths)).not.toContain(
    '/auth/register/',
  );
});

test.each(['/auth/register/confirm/abc', '/auth/register/confirm/abc/'])(
  'the bad link %s is refused in plain text',
  async (path) => {
    const answer = await board.app.anonymous.get(path);
    expect([answer.status, answer.headers.get('content-type'), await answer.text()]).toEqual([
      400,
      'text/plain; charset=utf-8',
      'invalid token!',
    ]);
  },
);

test('a profile is changed by a form, and keeps its name and what is left out', async () => {
  const { ann, bob } = board;
  const fields = { username: 'eve', first_name: 'Ann', profile_pic: await photoFile('me.jpg') };
  const profile = await json(ann.put('/api/users/me/', form(fields)));
  expect(profile).toEqual({
    id: ann.id,
    username: 'ann',
    first_name: 'Ann',
    last_name: '',
    bio: '',
    profile_pic: expect.stringMatching(/\/me\.jpg$/),
  });
  const changed = { ...profile, bio: 'Hi' };
  expect(await json(ann.patch('/api/v1/users/1/', form({ bio: 'Hi', profile_pic: '' })))).toEqual(
    changed,
  );
  expect((await json(bob.get('/api/users/'))).results[0]).toEqual(changed);
  expect(await outcome(ann.patch('/api/users/1/', { bio: null, profile_pic: null }))).toEqual([
    400,
    { bio: ['This field may not be null.'], profile_pic: ['This field may not be null.'] },
  ]);
});

test.each([
  ['/api/posts/?page=2', '/api/posts/?page=2'],
  ['https://example.test/', '/'],
  ['//example.test/', '/'],
  ['/.//example.test/', '/'],
  ['/\\example.test', '/'],
  ['javascript:alert(1)', '/'],
])('a form with next=%s leads to %s', async (next, location) => {
  const answer = await board.app.anonymous.post('/api-auth/logout/', new URLSearchParams({ next }));
  expect([answer.status, answer.headers.get('location')]).toEqual([302, location]);
});

test('a failed login shows the form again, with the name as text', async () => {
  const body = new URLSearchParams({ username: '"><b>', password: 'wrong' });
  const page = await (await board.app.anonymous.post('/api-auth/login/', body)).text();
  expect(page).toContain('Unable to log in');
  expect(page).toContain('value="&#34;&#62;&#60;b&#62;"');
});
