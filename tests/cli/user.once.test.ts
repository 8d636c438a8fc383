// The `user` and `token` commands, beside a live server.
import { expect, test } from 'vitest';
import { enableTwoFactor, startSite, works } from '../core/accounts/support.js';
import { afterAllTests, PASSWORD } from '../support/app.js';
import { shoebox } from '../support/command.js';

const site = await startSite({ emailConfirmation: 'required' }, afterAllTests());

const run = (line: string, stdin = '') => shoebox(site.config, line.split(' '), { stdin });

async function output(line: string, stdin?: string) {
  const { code, stdout, stderr } = await run(line, stdin);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

test('create makes a confirmed account, and only warns of a short password', async () => {
  const made = await run(
    'user create Root --email r@example.test --staff --password-stdin',
    'a b\n',
  );
  expect(made).toMatchObject({ code: 0, stderr: expect.stringMatching(/^Warning: .*shorter/) });
  const root = await site.logIn('root', { password: 'a b' });
  expect((await root.data('{ viewer { isStaff emailConfirmed } }')).viewer).toEqual({
    isStaff: true,
    emailConfirmed: true,
  });
});

test('password shuts out whoever had the old one', async () => {
  const ann = await site.member();
  const key = await site.keyOf(ann, ['READ']);
  await output(`user password ${ann.username} --password-stdin`, 'a new password\r\n');
  expect([await works(ann), await works(key)]).toEqual([false, false]);
  await site.logIn(ann.username, { password: 'a new password' });
});

test('deactivate holds at once and shows in the list, until activate', async () => {
  const ann = await site.member();
  await output(`user deactivate ${ann.username}`);
  expect(await works(ann)).toBe(false);
  const rows = (await output('user list')).split('\n').map((row) => row.split(/ +/));
  expect(rows).toContainEqual([`${ann.id}`, ann.username, ann.email, 'deactivated']);
  await output(`user activate ${ann.username}`);
  await site.logIn(ann.username);
});

test('confirm needs no mail, and resend-confirmation mails those who still wait', async () => {
  const [ann, bob] = [await site.applicant(), await site.applicant()];
  await output(`user confirm ${ann.username}`);
  await site.logIn(ann.username);
  expect(await output('user resend-confirmation --all')).toBe(
    `Queued a confirmation mail for ${bob.username}.\n`,
  );
  await site.anonymous.get((await site.smtp.next(bob.email)).link);
  await site.logIn(bob.username);
});

test('reset-two-factor lets the password alone log in', async () => {
  const ann = await site.member();
  await enableTwoFactor(ann);
  await output(`user reset-two-factor ${ann.username}`);
  await site.logIn(ann.username);
});

test('token create prints a token alone, and ends the others only when asked', async () => {
  const ann = await site.member();
  const printed = await output(`token create ${ann.username}`);
  expect(printed).toMatch(/^\w{40}\n$/);
  const first = site.withToken(printed.trim());
  expect([await works(ann), await works(first)]).toEqual([true, true]);
  const last = site.withToken(
    (await output(`token create ${ann.username} --revoke-others`)).trim(),
  );
  expect(await Promise.all([ann, first, last].map(works))).toEqual([false, false, true]);
});

await site.givenUser('taken');

test.each([
  ['user create TAKEN --password-stdin', 'already exists'],
  ['user create new', 'Use --password-stdin'],
  ['user resend-confirmation', 'either names or --all'],
  ['token create nobody', 'no user named "nobody"'],
])('%s fails with one line', async (line, words) => {
  const { code, stdout, stderr } = await run(line, PASSWORD);
  expect([code, stdout, stderr.trimEnd().split('\n')]).toEqual([
    1,
    '',
    [expect.stringContaining(words)],
  ]);
});
