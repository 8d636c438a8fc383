import { beforeAll, expect, test } from 'vitest';
import { afterAllTests, startTestApp, type TestApp, type TestUser } from '../support/app.js';
import {
  button,
  expectAccessible,
  expectShown,
  expectTexts,
  heading,
  sharedBrowser,
} from '../support/browser.js';
import { describeWith } from '../support/programs.js';
import { startProxy } from '../support/proxy.js';

const act = (user: TestUser, action: string, id: number) =>
  user.data(`mutation { ${action}(input: { id: ${id} }) { userErrors { code } } }`);

describeWith(['chromium'], 'likes, deletion and the bin in the gallery', () => {
  const cleanup = afterAllTests();
  const open = sharedBrowser(cleanup);
  let app: TestApp;

  beforeAll(async () => {
    app = await startTestApp({}, cleanup);
  });

  test('likes come with no polling, and say who gave them', async () => {
    const [ann, bob] = [await app.givenUser('ann'), await app.givenUser('bob')];
    const { id } = await app.givenPost(ann, { title: 'Pier' });
    const proxy = await startProxy(app);
    const page = await open(proxy, '/nowhere', { user: ann });
    await page.clock.install();
    await page.goto(`/posts/${id}`);
    await expect.poll(() => proxy.count('PostNow')).toBe(1);
    await page.clock.runFor(12_000);
    await act(bob, 'likePost', id);
    await button(page, '1 like').click();
    await expectShown(page.getByRole('button', { name: '2 likes', pressed: true }));
    expect([proxy.count('Post'), proxy.count('PostNow')]).toEqual([1, 1]);

    await button(page, 'Who liked it?').click();
    const names = page.getByRole('dialog').locator('a [dir]');
    await expectTexts(names, ['ann', 'bob']);
    await act(bob, 'unlikePost', id);
    await expectTexts(names, ['ann']);
    await expectAccessible(page);
    await page.keyboard.press('Escape');
    await expectShown(button(page, 'Who liked it?').and(page.locator(':focus')));

    await button(page, 'Your menu').click();
    await page.getByRole('link', { name: 'Your likes' }).click();
    await expectTexts(page.locator('.tile-title'), ['Pier']);
    await expectAccessible(page);
  });

  test('a post that is deleted while it is open says so', async () => {
    const user = await app.givenUser('fickle');
    const { id } = await app.givenPost(user, { title: 'Brief' });
    const proxy = await startProxy(app);
    const page = await open(proxy, `/posts/${id}`);
    await expect.poll(() => proxy.count('PostNow')).toBe(1);
    await act(user, 'deletePost', id);
    await expectShown(heading(page, 'Not in this box'));
  });

  test('a second tap on Delete is no error, nor is one after a lost answer', async () => {
    const user = await app.givenUser('tapper');
    const { id } = await app.givenPost(user);
    const proxy = await startProxy(app);
    const page = await open(proxy, `/posts/${id}`, { user });
    await expect.poll(() => proxy.count('PostNow')).toBe(1);
    proxy.muteSockets();
    proxy.swallow('DeletePost', 1);
    await button(page, 'Delete').click();
    await expectShown(page.getByText('The server cannot be reached.'));

    const late = proxy.delay('DeletePost');
    await button(page, 'Delete').dblclick();
    await late.reached;
    late.end();
    await expectShown(page.getByText('Moved to the bin.'));
    expect(proxy.count('DeletePost')).toBe(2);
  });

  test('a restored post keeps its place and its link in the bin through a refresh', async () => {
    const user = await app.givenUser('undecided');
    const ids = new Map<string, number>();
    for (const title of ['A', 'B', 'C', 'D', 'E']) {
      ids.set(title, (await app.givenPost(user, { title })).id);
      await act(user, 'deletePost', ids.get(title)!);
    }
    const page = await open(app, '/bin', { user });
    const tile = (title: string) =>
      page.locator('.tile', { has: page.getByText(title, { exact: true }) });
    const restored = page.locator('.tile', { hasText: 'Restored: view it' }).locator('.tile-title');
    await button(tile('B'), 'Restore').click();
    await button(tile('D'), 'Restore').click();
    await expectTexts(restored, ['D', 'B']);

    page.on('dialog', (dialog) => void dialog.accept());
    await button(tile('E'), 'Remove now').click();
    await expectTexts(page.locator('.tile-title'), ['D', 'C', 'B', 'A']);
    await expectTexts(restored, ['D', 'B']);

    await act(user, 'deletePost', ids.get('B')!);
    await expectShown(button(tile('B'), 'Restore'));
    await expectTexts(restored, ['D']);
  });

  test('the bin says when each post goes, and is emptied beyond its first page', async () => {
    const board = await startTestApp({ pageSize: 2, binDays: 7 });
    const user = await board.givenUser('tidy');
    for (const title of ['A', 'B', 'C', 'D', 'E']) {
      await act(user, 'deletePost', (await board.givenPost(user, { title })).id);
    }
    const page = await open(await startProxy(board), '/bin', { user });
    const tile = (title: string) =>
      page.locator('.tile', { has: page.getByText(title, { exact: true }) });
    await expectShown(tile('A').getByText('Goes in 7 days'));
    await expectAccessible(page);

    const asked: string[] = [];
    page.on('dialog', (dialog) => void (asked.push(dialog.message()), dialog.accept()));
    await button(tile('A'), 'Remove now').click();
    await expect.poll(() => page.locator('.tile').count()).toBe(4);
    await button(tile('B'), 'Restore').click();
    await expectShown(tile('B').getByText('Restored: view it'));
    await button(page, 'Empty the bin').click();
    await expectShown(heading(page, 'The bin is empty'));
    expect(asked).toEqual(['Remove “A” for good?', 'Remove 3 posts for good?']);
    expect((await board.db.models.post.findMany()).map(({ title }) => title)).toEqual(['B']);
  });
});
