import type { Locator, Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { fillBoard } from '../../src/ops/sample/fill-board.js';
import {
  afterAllTests,
  PASSWORD,
  startTestApp,
  type TestApp,
  type TestUser,
} from '../support/app.js';
import {
  expectShown,
  expectTexts,
  layoutShifts,
  PHONE,
  sharedBrowser,
} from '../support/browser.js';
import { jpeg } from '../support/pictures.js';
import { describeWith } from '../support/programs.js';

const SAMPLE_POSTS = 64;
const LONG_WORD = 'W'.repeat(50);

const tiles = (page: Page) => page.locator('.tile-title');

async function scrollToEnd(page: Page) {
  const countAtEnd = async () => {
    await page.evaluate('scrollTo(0, document.body.scrollHeight)');
    return tiles(page).count();
  };
  await expect.poll(countAtEnd).toBe(SAMPLE_POSTS + 1);
}

/** Presses Tab until the element has the focus. */
async function tabTo(element: Locator) {
  await element.waitFor();
  const focused = element.and(element.page().locator(':focus-visible'));
  for (let presses = 0; presses < 40 && !(await focused.count()); presses++) {
    await element.page().keyboard.press('Tab');
  }
  expect(await focused.count(), `the focus reaches ${String(element)}`).toBe(1);
}

describeWith(['chromium'], 'browsing the gallery', () => {
  const cleanup = afterAllTests();
  const open = sharedBrowser(cleanup);
  let app: TestApp;
  let user: TestUser;
  let postPath: string;

  beforeAll(async () => {
    app = await startTestApp({}, cleanup);
    await fillBoard(app.platform, { users: 2, posts: SAMPLE_POSTS, comments: 128 }, () => {});
    user = await app.givenUser('john', { email: `${LONG_WORD}@example.test` });
    const { id } = await app.givenPost(user, {
      title: 'Lighthouse',
      description: LONG_WORD,
      tags: ['coast', LONG_WORD],
    });
    postPath = `/posts/${id}`;
    await user.data(`mutation {
      updateProfile(input: { bio: "${LONG_WORD}\\n\\n\\nKeeper" }) { user { id } }
      addComment(input: { postId: ${id}, text: "${LONG_WORD}" }) { comment { id } }
    }`);
  });

  test('placeholders hold the places of photos that come late', async () => {
    const page = await open(app, '/login');
    const held: (() => Promise<void>)[] = [];
    let holding = true;
    await page.route(/\/(media|renditions)\//, (route) =>
      holding ? held.push(() => route.continue()) : route.continue(),
    );
    await page.goto('/', { waitUntil: 'commit' });
    const photo = page.locator('.photo').first();
    const placeholder = await photo.evaluate((box) => getComputedStyle(box, '::before').background);
    expect(placeholder).toContain('data:image/png');
    expect(await photo.getAttribute('data-loaded')).toBe('false');

    holding = false;
    for (const release of held) await release();
    await expect.poll(() => photo.getAttribute('data-loaded')).toBe('true');
    expect(await layoutShifts(page)).toEqual([]);
  });

  test('the grid loads as it scrolls, and going back finds it as it was', async () => {
    const page = await open(app, '/');
    await expectShown(page.getByText('Lighthouse'));
    expect(await tiles(page).count()).toBeLessThan(SAMPLE_POSTS);
    await scrollToEnd(page);
    const titles = await tiles(page).allTextContents();
    expect(new Set(titles).size).toBe(SAMPLE_POSTS + 1);

    await tiles(page).last().scrollIntoViewIfNeeded();
    const depth = await page.evaluate('scrollY');
    await tiles(page).last().click();
    await expectShown(page.getByRole('heading', { name: '2 comments' }));
    await page.goBack();
    await expectTexts(tiles(page), titles);
    await expect.poll(() => page.evaluate('scrollY')).toBe(depth);
  });

  test('search and tags narrow the grid', async () => {
    const page = await open(app, '/?tag=coast');
    await expectTexts(tiles(page), ['Lighthouse']);
    const search = async (words: string) => {
      await page.getByRole('searchbox').fill(words);
      await page.keyboard.press('Enter');
    };
    await search('nothing "like" this & 100%');
    await expectShown(page.getByText('No photos match'));
    await search('lighthouse');
    await expectTexts(tiles(page), ['Lighthouse']);
  });

  test('a page that failed to load can be tried again', async () => {
    const page = await open(app, '/login');
    await page.route('**/graphql', (route) => route.abort());
    await page.getByRole('link', { name: 'Shoebox' }).click();
    await expectShown(page.getByRole('alert').getByText('The server cannot be reached.'));
    await page.unrouteAll();
    await page.getByRole('button', { name: 'Try again' }).click();
    await expectShown(page.getByText('Lighthouse'));
  });

  test.each([
    { name: 'a desktop', device: {} },
    { name: 'a phone', device: PHONE },
  ])('on $name no page shifts or scrolls sideways', async ({ device }) => {
    const page = await open(app, '/login', { ...device, user });
    const width = page.viewportSize()!.width;
    const expectToFit = async () =>
      expect(await page.evaluate('document.body.scrollWidth'), page.url()).toBeLessThanOrEqual(
        width,
      );

    for (const [path, lastToCome] of [
      ['/', ['.tile', '.filters .tags a + a']],
      [postPath, ['.comment', 'textarea']],
      ['/@john', ['.tile']],
      ['/account', ['.rows li', '.choices']],
      ['/nowhere', ['text=Not in this box']],
      ['/upload', ['.drop-zone']],
    ] as const) {
      await page.goto(path);
      for (const part of [...lastToCome, '.menu-button'])
        await page.locator(part).first().waitFor();
      expect(await layoutShifts(page), path).toEqual([]);
      await expectToFit();
    }
    await page.getByLabel('Drop photos here').setInputFiles([
      { name: 'wide.jpg', mimeType: 'image/jpeg', buffer: await jpeg({ width: 2000 }) },
      { name: `${LONG_WORD}.heic`, mimeType: 'image/heic', buffer: Buffer.from('undrawable') },
    ]);
    await expectShown(page.locator('p.preview', { hasText: `${LONG_WORD}.heic` }));
    await expectToFit();
  });

  test('the colours follow the system', async () => {
    const page = await open(app, '/login');
    const paper = async (colorScheme: 'light' | 'dark') => {
      await page.emulateMedia({ colorScheme });
      const colour = await page.evaluate<string>('getComputedStyle(document.body).backgroundColor');
      return Number(/\d+/.exec(colour)![0]);
    };
    expect(await paper('light')).toBeGreaterThan(220);
    expect(await paper('dark')).toBeLessThan(40);
  });

  test('the keyboard alone logs in, likes, comments and logs out', async () => {
    const page = await open(app, '/?tag=coast');
    const { keyboard } = page;
    const use = async (role: 'link' | 'button', name: string) => {
      await tabTo(page.getByRole(role, { name, exact: true }));
      await keyboard.press('Enter');
    };
    await use('link', 'Log in');
    await expectShown(page.locator('[name=username]:focus'));
    await keyboard.type('john');
    await keyboard.press('Tab');
    await keyboard.type(`${PASSWORD}\n`);
    await use('link', 'Lighthouse');
    await use('button', '0 likes');
    await expectShown(page.getByRole('button', { name: '1 like', pressed: true }));
    await tabTo(page.getByLabel('Add a comment'));
    await keyboard.type('Typed');
    await use('button', 'Comment');
    await expectShown(page.locator('.comment').getByText('Typed'));
    await use('button', 'Your menu');
    await use('button', 'Log out');
    await expectShown(page.getByRole('link', { name: 'Sign up' }));
  });
});
