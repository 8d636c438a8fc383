// The main jobs, on each kind of set-up that the docs describe.
import type { Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { afterAllTests, PASSWORD, startTestApp, type TestApp } from '../support/app.js';
import {
  button,
  expectShown,
  expectTexts,
  heading,
  sharedBrowser,
  submit,
} from '../support/browser.js';
import { newPostgresDatabase, tempDir } from '../support/database.js';
import { startNginx } from '../support/nginx.js';
import { jpeg } from '../support/pictures.js';
import { freePort } from '../support/postgres.js';
import { describeWith } from '../support/programs.js';
import { S3_PROGRAMS, startS3, type TestS3 } from '../support/s3.js';

/** All that comes to the page by WebSocket from now on. */
function overhear(page: Page) {
  let heard = '';
  page.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => (heard += String(payload))),
  );
  return () => heard;
}

describeWith(['chromium', 'nginx', 'initdb', ...S3_PROGRAMS], "the gallery's main jobs", () => {
  const cleanup = afterAllTests();
  const open = sharedBrowser(cleanup);
  let s3: Promise<TestS3>;

  // It is slow to start, and does so while the other tests run.
  beforeAll(() => {
    s3 = startS3();
    cleanup(async () => (await s3).close());
  });

  /** Logs in, uploads, looks, comments while a visitor watches, and deletes. */
  async function doMainJobs(app: TestApp, site: { url: string }) {
    await app.givenUser('ann');
    const page = await open(site, '/upload', { ignoreHTTPSErrors: true });
    await submit(page, { Username: 'ann', Password: PASSWORD }, 'Log in');
    const photo = { name: 'pier.jpg', mimeType: 'image/jpeg', buffer: await jpeg({ width: 700 }) };
    await page.getByLabel('Drop photos here').setInputFiles(photo);
    await submit(page, { Title: 'Pier' }, 'Publish');
    await expectShown(heading(page, 'Pier'));

    const visitor = await open(site, 'about:blank', { ignoreHTTPSErrors: true });
    const heard = overhear(visitor);
    await visitor.goto(`${site.url}/`);
    await expectShown(visitor.locator('.tile .photo[data-loaded=true]'));
    await visitor.getByRole('link', { name: 'Pier' }).click();
    await expectShown(visitor.locator('.post .photo[data-loaded=true]'));
    // A post's page has five subscriptions, and a member has one more for the bell.
    await expect.poll(app.platform.events.listenerCount).toBeGreaterThanOrEqual(11);

    await submit(page, { 'Add a comment': 'Calm today' }, 'Comment');
    await expectTexts(visitor.locator('.comment .prose'), ['Calm today']);
    expect(heard()).toContain('Calm today');

    await button(page.locator('.post-actions'), 'Delete').click();
    await expectShown(page.getByText('Moved to the bin.'));
    await expectShown(heading(visitor, 'Not in this box'));
    await page.goto(`${site.url}/bin`);
    await expectShown(page.locator('.tile .photo[data-loaded=true]'));
    return page;
  }

  test.each(['/', '/pics/'])('behind nginx with HTTPS and HTTP/2, at %s', async (path) => {
    const [port, base] = [await freePort(), path.slice(0, -1)];
    const publicUrl = `https://127.0.0.1:${port}${base}`;
    const app = await startTestApp({ publicUrl, trustProxy: ['loopback'] });
    const page = await doMainJobs(app, await startNginx(app.url, { port, base, tls: true }));

    const loaded = await page.evaluate<PerformanceResourceTiming[]>(`[
      ...performance.getEntriesByType('navigation'), ...performance.getEntriesByType('resource'),
    ].filter(({ transferSize }) => transferSize > 0).map((entry) => entry.toJSON())`);
    expect(new Set(loaded.map(({ nextHopProtocol }) => nextHopProtocol))).toEqual(new Set(['h2']));
    const cookies = await page.context().cookies();
    expect(cookies.map(({ secure }) => secure)).toEqual([true, true]);
  });

  test('on PostgreSQL with S3', async () => {
    const { config } = await (await s3).newBucket();
    const board = { dataDir: tempDir(), databaseUrl: await newPostgresDatabase() };
    const app = await startTestApp({ ...board, ...config });
    await doMainJobs(app, app);
  });
});
