// Each page here also proves that it needs no CDN: see `sharedBrowser`.
import { expect, test } from 'vitest';
import { afterAllTests, startTestApp } from '../support/app.js';
import { expectShown, sharedBrowser } from '../support/browser.js';
import { describeWith } from '../support/programs.js';

describeWith(['chromium'], 'from the page of links of a board with no gallery', () => {
  const open = sharedBrowser(afterAllTests());

  async function follow(name: string) {
    const app = await startTestApp({ gallery: false });
    await app.givenPost(await app.givenUser('ann'), { description: 'Lighthouse' });
    const page = await open(app, '/');
    await page.getByRole('link', { name }).click();
    return page;
  }

  test('GraphiQL runs its first example', async () => {
    const page = await follow('GraphQL API');
    await expectShown(page.locator('.view-line', { hasText: 'Welcome' }));
    await page.getByRole('button', { name: /Execute query/ }).click();
    await page.getByRole('menuitem', { name: 'Feed' }).click();
    await expect.poll(() => page.locator('.result-window').innerText()).toContain('Lighthouse');
  });

  test('Swagger UI lists posts', async () => {
    const page = await follow('REST API');
    const operation = page.locator('.opblock-get:has([data-path="/api/posts/"])');
    await operation.locator('.opblock-summary-control').click();
    await operation.getByRole('button', { name: 'Try it out' }).click();
    await operation.getByRole('button', { name: 'Execute' }).click();
    await expectShown(operation.locator('.live-responses-table').getByText('"Lighthouse"'));
  });
});
