import pg from 'pg';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { PASSWORD, photoFile, startTestApp } from '../support/app.js';
import { form } from '../support/client.js';
import { shoeboxServe } from '../support/command.js';
import { newPostgresDatabase, tempDir } from '../support/database.js';
import { describeWith, findProgram } from '../support/programs.js';
import { S3_PROGRAMS, startS3 } from '../support/s3.js';
import { startSmtp } from '../support/smtp.js';
import { OUTAGES, startProxy } from './proxy.js';
import { readiness, subscribe } from './support.js';

const READY = { code: 200, status: 'ok', database: 'ok', storage: 'ok', mail: 'ok' };

// It takes long to start, and does so while the other suites run.
const s3 = S3_PROGRAMS.every(findProgram) ? startS3() : undefined;
afterAll(async () => (await s3)?.close());

function expectTurnedAway(responses: Pick<Response, 'status' | 'headers'>[]) {
  expect(responses.map(({ status, headers }) => [status, headers.has('retry-after')])).toEqual(
    responses.map(() => [503, true]),
  );
}

describeWith(['initdb'], 'PostgreSQL', () => {
  async function behindProxy() {
    const proxy = await startProxy(await newPostgresDatabase());
    return { proxy, board: { dataDir: tempDir(), databaseUrl: proxy.url } };
  }

  test.each(OUTAGES)('%s, and comes back', async (outage) => {
    const { proxy, board } = await behindProxy();
    const app = await startTestApp(board);
    const ann = await app.givenUser('ann');
    const post = await app.givenPost(ann);
    const subscriber = await subscribe(app);
    const upload = form({ image: await photoFile() });

    proxy.fail(outage);
    expectTurnedAway(
      await Promise.all([
        app.anonymous.get('/api/posts/'),
        app.anonymous.get(post.imageUrl),
        app.anonymous.post('/graphql', { query: '{ posts { totalCount } }' }),
        app.anonymous.post('/api/token/', { username: 'ann', password: PASSWORD }),
        app.anonymous.post('/auth/register/', { username: 'bob', password: PASSWORD }),
        ann.post(`${post.url}add_comment/`, { text: 'Lost' }),
        ann.post('/api/posts/', upload),
      ]),
    );
    expect(await readiness(app)).toEqual({ ...READY, code: 503, status: 'down', database: 'down' });
    expect((await app.anonymous.get('/healthz')).status).toBe(200);
    expect((await app.anonymous.get('/')).status).toBe(200);
    expect(await app.anonymous.data('{ __typename }')).toEqual({ __typename: 'Query' });
    const messages = () => app.logs.map(({ msg }) => msg).join('\n');
    if (outage === 'hangs') await expect.poll(messages).toContain('the database hangs');

    proxy.mend();
    await expect.poll(() => readiness(app)).toEqual(READY);
    await expect.poll(messages).toContain('live updates have resumed');
    await app.givenPost(ann, { description: 'back again' });
    await expect.poll(subscriber.received).toContain('back again');
    expect([await app.db.models.post.count(), await app.db.models.comment.count()]).toEqual([2, 0]);
  });

  test('keeps a row locked: its writers get 503, and no one else', async () => {
    const databaseUrl = await newPostgresDatabase();
    const app = await startTestApp({ dataDir: tempDir(), databaseUrl });
    const ann = await app.givenUser('ann');
    const { url } = await app.givenPost(ann, { title: 'Old' });
    const holder = new pg.Client(databaseUrl);
    await holder.connect();
    onTestFinished(() => holder.end());

    await holder.query('BEGIN; SELECT 1 FROM posts FOR UPDATE');
    expectTurnedAway(
      await Promise.all([ann.patch(url, { title: 'New' }), ann.post(`${url}like/`)]),
    );
    expect(await (await ann.get(url)).json()).toMatchObject({ title: 'Old', like_count: 0 });
    await holder.query('ROLLBACK');
    expect((await ann.patch(url, { title: 'New' })).status).toBe(200);
  });

  test('hangs, and the server still stops when it is told to', async () => {
    const { proxy, board } = await behindProxy();
    const { child, ended } = await shoeboxServe(board);
    proxy.fail('hangs');
    child.kill('SIGTERM');
    expect(await ended).toMatchObject({ code: 0, stderr: expect.stringContaining('"stopped"') });
  });
});

describe('the mail server', () => {
  test.each(OUTAGES)('%s: requests go on, and the mail follows', async (outage) => {
    const smtp = await startSmtp();
    const proxy = await startProxy(smtp.url);
    proxy.fail(outage);
    const app = await startTestApp({ smtpUrl: `${proxy.url}?greetingTimeout=1000` });

    const account = { username: 'ann', email: 'ann@example.test', password: PASSWORD };
    expect((await app.anonymous.post('/auth/register/', account)).status).toBe(201);
    await expect.poll(() => readiness(app)).toEqual({ ...READY, status: 'degraded', mail: 'down' });
    await expect
      .poll(app.platform.jobs.backlog)
      .toContainEqual(expect.objectContaining({ kind: 'mail', failing: 1 }));

    proxy.mend();
    await smtp.next(account.email);
    await expect.poll(() => readiness(app)).toEqual(READY);
    expect(smtp.mails).toHaveLength(1);
  });
});

describeWith(S3_PROGRAMS, 'S3', () => {
  test.each(OUTAGES)('%s, and comes back', { timeout: 180_000 }, async (outage) => {
    const { config } = await (await s3!).newBucket();
    const proxy = await startProxy(config.s3Endpoint);
    const app = await startTestApp({ ...config, s3Endpoint: proxy.url });
    const ann = await app.givenUser('ann');
    const post = await app.givenPost(ann);
    const upload = async () => ann.post('/api/posts/', form({ image: await photoFile() }));

    proxy.fail(outage);
    const needingIt = Promise.all([upload(), ann.get(post.imageUrl)]);
    expect((await ann.post(`${post.url}add_comment/`, { text: 'Still here' })).status).toBe(201);
    expect(await readiness(app)).toEqual({ ...READY, code: 503, status: 'down', storage: 'down' });
    expectTurnedAway(await needingIt);

    proxy.mend();
    await expect.poll(() => readiness(app)).toEqual(READY);
    await expect.poll(async () => (await ann.get(post.imageUrl)).status).toBe(200);
    await expect.poll(async () => (await upload()).status).toBe(201);
    expect(await app.db.models.post.count()).toBe(2);
  });
});
