import type { Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import {
  afterAllTests,
  PASSWORD,
  startTestApp,
  type TestApp,
  type TestUser,
} from '../support/app.js';
import {
  alert,
  button,
  expectAccessible,
  expectShown,
  expectShownInTime,
  expectTexts,
  heading,
  sharedBrowser,
  submit,
  switchTabAndBack,
} from '../support/browser.js';
import { describeWith } from '../support/programs.js';
import { startProxy } from '../support/proxy.js';

const comments = (page: Page) => page.locator('.comment .prose');
const box = (page: Page) => page.getByLabel('Add a comment');
const send = (page: Page, text: string) => submit(page, { 'Add a comment': text }, 'Comment');
const edit = (user: TestUser, id: string, text: string) =>
  user.data(
    `mutation { updateComment(input: { id: "${id}", text: "${text}" }) { comment { id } } }`,
  );
const remove = (user: TestUser, id: string) =>
  user.data(`mutation { deleteComment(input: { id: "${id}" }) { deletedId } }`);

describeWith(['chromium'], 'comments in the gallery', () => {
  const cleanup = afterAllTests();
  const open = sharedBrowser(cleanup);
  let app: TestApp;
  let ann: TestUser;
  let bob: TestUser;

  beforeAll(async () => {
    app = await startTestApp({}, cleanup);
    [ann, bob] = [await app.givenUser('ann'), await app.givenUser('bob', { isStaff: true })];
  });

  async function givenThread(author: TestUser, texts: string[] = []) {
    const { id } = await app.givenPost(ann, { title: 'Pier' });
    const add = async (text: string): Promise<string> => {
      const input = `{ postId: ${id}, text: "${text}" }`;
      const { addComment } = await author.data(
        `mutation { addComment(input: ${input}) { comment { id } } }`,
      );
      return addComment.comment.id;
    };
    const ids = [];
    for (const text of texts) ids.push(await add(text));
    const stored = async () =>
      (await app.db.models.comment.findMany({ where: { postId: id }, orderBy: { id: 'asc' } })).map(
        ({ text }) => text,
      );
    return { path: `/posts/${id}`, proxy: await startProxy(app), ids, add, stored };
  }

  test("another person's edit and deletion show at once, by one socket", async () => {
    const { path, proxy, ids } = await givenThread(bob, ['First']);
    const page = await open(proxy, path);
    await expectTexts(comments(page), ['First']);
    // The second load closes the gap before the socket listened. From then on only events come.
    await expect.poll(() => proxy.count('Comments')).toBe(2);
    await edit(bob, ids[0], 'Mended');
    await expectTexts(comments(page), ['Mended']);
    await remove(bob, ids[0]);
    await expectShown(heading(page, 'No comments yet'));
    await expectTexts(comments(page), []);
    expect([proxy.count('WebSocket'), proxy.count('Comments')]).toEqual([1, 2]);
  });

  test('an answer that is older than an event does not undo it', async () => {
    const { path, proxy, ids } = await givenThread(bob, ['Stays', 'Goes']);
    const page = await open(proxy, path);
    await expect.poll(() => proxy.count('Comments')).toBe(2);
    await expectTexts(comments(page), ['Stays', 'Goes']);
    const late = proxy.delay('Comments');
    await switchTabAndBack(page);
    await late.reached;
    await edit(bob, ids[0], 'Mended');
    await remove(bob, ids[1]);
    await expectTexts(comments(page), ['Mended']);
    // The next load starts once the late answer is taken in.
    const next = proxy.hang('Comments');
    await switchTabAndBack(page);
    late.end();
    await next.reached;
    await expectTexts(comments(page), ['Mended']);
  });

  test.each(['broken', 'silent', 'refused'])('what a %s socket missed is fetched', async (kind) => {
    const { path, proxy, ids, add } = await givenThread(bob, ['Old', 'Goes']);
    if (kind === 'refused') proxy.cut('WebSocket');
    const page = await open(proxy, '/nowhere');
    await page.clock.install();
    await page.goto(path);
    await expect.poll(() => proxy.count('Comments')).toBeGreaterThan(1);
    await expectTexts(comments(page), ['Old', 'Goes']);

    const comeBack = kind === 'broken' ? proxy.goOffline() : proxy.muteSockets();
    await edit(bob, ids[0], 'Mended');
    await remove(bob, ids[1]);
    await add('New');
    comeBack?.();
    await expectShownInTime(page.getByText('New', { exact: true }));
    await expectTexts(comments(page), ['Mended', 'New']);
  });

  test('a comment written after the session ended is kept, and is sent after the login', async () => {
    const user = await app.givenUser('ousted');
    const { path, proxy, stored } = await givenThread(bob);
    const page = await open(proxy, path, { user });
    await box(page).fill('Long thought');
    // It ends as the comment leaves, or another request might tell the page before the click.
    await page.route('**/graphql', async (route) => {
      if (route.request().postData()?.includes('AddComment')) {
        await app.db.write((tx) => tx.models.credential.deleteMany({ where: { userId: user.id } }));
      }
      await route.continue();
    });
    await button(page, 'Comment').click();
    await expectShown(alert(page, 'Your session has ended'));
    await page.unrouteAll({ behavior: 'wait' });
    await expect.poll(() => box(page).inputValue()).toBe('Long thought');

    await page.getByRole('main').getByRole('link', { name: 'Log in' }).click();
    await submit(page, { Username: 'ousted', Password: PASSWORD }, 'Log in');
    await submit(page, {}, 'Comment');
    await expect.poll(stored).toEqual(['Long thought']);
    // Events come again after the login.
    const [{ id }] = await app.db.models.comment.findMany({ where: { authorId: user.id } });
    await expectTexts(comments(page), ['Long thought']);
    await remove(bob, String(id));
    await expectTexts(comments(page), []);
  });

  test('what is typed while a comment is sent stays', async () => {
    const { path, proxy, stored } = await givenThread(bob);
    const page = await open(proxy, path, { user: ann });
    const late = proxy.delay('AddComment');
    await send(page, 'One.');
    await late.reached;
    await box(page).pressSequentially(' Two.');
    late.end();
    await expect.poll(() => box(page).inputValue()).toBe('Two.');
    await page.reload();
    await submit(page, {}, 'Comment');
    await expect.poll(stored).toEqual(['One.', 'Two.']);
  });

  test('the edit of an early comment outlives a tab switch, a reload and its deletion', async () => {
    const texts = Array.from({ length: 23 }, (_, n) => `Comment ${n}`);
    const { path, proxy, ids, add } = await givenThread(ann, texts);
    const page = await open(proxy, path, { user: ann });
    const field = page.getByLabel('Your comment');
    await button(page, 'Show earlier comments').click();
    await expectTexts(comments(page), texts);
    await button(page.locator('.comment').first(), 'Edit').click();
    await field.fill('Half a thought');

    proxy.muteSockets();
    await add('Unheard');
    await switchTabAndBack(page);
    await expectTexts(comments(page), [...texts.slice(1), 'Unheard']);
    expect(await field.inputValue()).toBe('Half a thought');

    await page.reload();
    await button(page, 'Show earlier comments').click();
    expect(await field.inputValue()).toBe('Half a thought');
    await remove(bob, ids[0]);
    await expectShown(page.getByText('This comment has been deleted.'));
    expect(await field.inputValue()).toBe('Half a thought');
    await expectAccessible(page);
  });

  test('a comment whose answer was lost is stored once, also when it is sent after a reload', async () => {
    const { path, proxy, stored } = await givenThread(bob);
    const page = await open(proxy, path, { user: ann });
    proxy.swallow('AddComment', 1);
    await send(page, 'Once');
    await expectShown(alert(page, 'cannot be reached'));
    await page.reload();
    await submit(page, {}, 'Comment');
    await expect.poll(() => box(page).inputValue()).toBe('');
    expect(await stored()).toEqual(['Once']);

    await send(page, 'Once');
    await expect.poll(stored).toEqual(['Once', 'Once']);
  });

  test('a comment that was changed after its answer was lost is stored once, as changed', async () => {
    const { path, proxy, stored } = await givenThread(bob);
    const page = await open(proxy, path, { user: ann });
    await expect.poll(() => proxy.count('Comments')).toBe(2);
    proxy.muteSockets();
    proxy.swallow('AddComment', 1);
    await send(page, 'Typpo');
    await expectShown(page.getByText('it will not show twice'));
    await send(page, 'Typo');
    await expectTexts(comments(page), ['Typo']);
    expect(await stored()).toEqual(['Typo']);
  });

  test.each(['cut', 'hang'] as const)('comments that fail to load (%s) say so', async (kind) => {
    const { path, proxy } = await givenThread(bob, ['There']);
    const page = await open(proxy, '/nowhere');
    await page.clock.install();
    // A socket would load them again by itself.
    proxy.cut(/socket.*\.js/);
    const fault = proxy[kind]('Comments');
    await page.goto(path);
    const section = page.getByRole('region', { name: 'Comments' });
    await expectShownInTime(section.getByRole('alert'));
    await expectShown(heading(page, '1 comment'));
    fault.end();
    await button(section, 'Try again').click();
    await expectTexts(comments(page), ['There']);
  });

  test('a refused comment is told in words for people, and stays', async () => {
    const { path, proxy } = await givenThread(bob);
    proxy.cut(/socket.*\.js/);
    const page = await open(proxy, path, { user: ann });
    const { limits } = (await ann.data('{ site { limits { textLength } } }')).site;
    await send(page, '  ');
    await expectTexts(page.getByRole('alert'), ['Fill this in.']);
    await send(page, 'x'.repeat(limits.textLength + 1));
    await expectTexts(page.getByRole('alert'), [`Use at most ${limits.textLength} characters.`]);
    await ann.delete(`/api${path}/`);
    await send(page, 'Too late');
    await expectTexts(page.getByRole('alert'), ['This post is not here any more.']);
    expect(await box(page).inputValue()).toBe('Too late');
  });

  test('deleting a comment that is gone already is no error', async () => {
    const { path, proxy, ids } = await givenThread(ann, ['Twice']);
    // With no socket, the page neither hears of the deletion nor loads the thread again.
    proxy.cut(/socket.*\.js/);
    const page = await open(proxy, path, { user: ann });
    await expectTexts(comments(page), ['Twice']);
    await remove(ann, ids[0]);
    page.on('dialog', (dialog) => void dialog.accept());
    await button(page.locator('.comment'), 'Delete').click();
    await expectTexts(comments(page), []);
    await expectShown(heading(page, 'No comments yet'));
    expect(await page.locator('.toast').count()).toBe(0);
  });
});
