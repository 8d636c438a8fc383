import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { systemContext } from '../../src/core/request/context.js';
import { photoUrl } from '../../src/core/photos/images.js';
import { importPhoto } from '../../src/core/photos/import-photo.js';
import { sql } from '../../src/platform/db/sql.js';
import { Unavailable } from '../../src/platform/errors/unavailable.js';
import { download, upload } from '../core/photos/doors.js';
import { openSocket } from '../operations/support.js';
import { startTestApp } from '../support/app.js';
import { jpeg } from '../support/pictures.js';

/** Large enough to be streamed. */
const file = Buffer.concat([await jpeg(), Buffer.alloc(700_000, 'trailer')]);

async function given(config: Parameters<typeof startTestApp>[0] = {}) {
  const app = await startTestApp(config);
  const ann = await app.givenUser('ann');
  const post = await upload(app, 'REST', ann, file);
  return { app, ann, post, photo: await app.db.models.photo.findFirstOrThrow() };
}

const statusOf = async (url: string) => (await fetch(url, { method: 'HEAD' })).status;

test.each(['GET', 'HEAD'])('%s has the headers of a file that never changes', async (method) => {
  const { post } = await given();
  const response = await fetch(post.image, { method });
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'image/jpeg',
    'content-length': String(file.length),
    'x-content-type-options': 'nosniff',
    'cache-control': 'public, max-age=86400, immutable',
    'accept-ranges': 'bytes',
    etag: expect.stringMatching(/^"\w+"$/),
  });
  expect(Buffer.from(await response.arrayBuffer()).equals(file)).toBe(method === 'GET');
});

test('a known ETag gives 304', async () => {
  const { post } = await given();
  const etag = (await fetch(post.detail)).headers.get('etag');
  const ask = async (url: string, tags: string) =>
    (await fetch(url, { method: 'HEAD', headers: { 'if-none-match': tags } })).status;
  expect(await ask(post.detail, `${etag}`)).toBe(304);
  expect(await ask(post.detail, `"other", W/${etag}`)).toBe(304);
  expect(await ask(post.image, `${etag}`)).toBe(200);
});

test('ranges', async () => {
  const { post } = await given();
  const size = file.length;
  const etag = `${(await fetch(post.image, { method: 'HEAD' })).headers.get('etag')}`;
  const cases: [Record<string, string>, status: number, start?: number, end?: number][] = [
    [{ range: 'bytes=0-0' }, 206, 0, 1],
    [{ range: 'bytes=10-19', 'if-range': etag }, 206, 10, 20],
    [{ range: 'bytes=100-' }, 206, 100, size],
    [{ range: 'bytes=-5' }, 206, size - 5, size],
    [{ range: 'bytes=-99999999' }, 206, 0, size],
    [{ range: `bytes=5-${'9'.repeat(400)}` }, 206, 5, size],
    [{ range: 'bytes=10-19', 'if-range': '"old"' }, 200],
    [{ range: 'bytes=0-1,5-6' }, 200],
    [{ range: 'bytes=9-2' }, 200],
    [{ range: 'rows=1-2' }, 200],
    [{ range: `bytes=${size}-` }, 416],
    [{ range: 'bytes=-0' }, 416],
  ];
  for (const [headers, status, start = 0, end = size] of cases) {
    const response = await fetch(post.image, { headers });
    const body = Buffer.from(await response.arrayBuffer());
    const ranges: Record<number, string> = {
      206: `bytes ${start}-${end - 1}/${size}`,
      416: `bytes */${size}`,
    };
    expect([headers, response.status, response.headers.get('content-range')]).toEqual([
      headers,
      status,
      ranges[status] ?? null,
    ]);
    expect(body.equals(file.subarray(start, end))).toBe(status !== 416);
  }
});

test('only the files of photos are served', async () => {
  const { app } = await given();
  await app.platform.storage.put('stray.jpg', file, 'image/jpeg');
  for (const path of [
    '',
    'stray.jpg',
    '..%2Fsecret.key',
    '%2e%2e%2fshoebox.db',
    'a%00.jpg',
    'a'.repeat(3000),
  ]) {
    expect([path, await statusOf(`${app.url}/media/${path}`)]).toEqual([path, 404]);
  }
});

test.each(['harbour', '2019/07/été 100%#?+&;'])(
  'an imported key such as %s.jpg is served once a user shows it',
  async (stem) => {
    const { app, ann } = await given();
    const path = join(app.config.dataDir, 'source.jpg');
    await writeFile(path, file);
    const keys = {
      originalKey: `${stem}.jpg`,
      detailKey: `${stem}_d.jpg`,
      thumbnailKey: `${stem}_t.jpg`,
    };
    const data = await importPhoto(app.platform, path, () => keys);
    const photo = await app.db.write((tx) => tx.models.photo.create({ data }));
    const url = photoUrl(systemContext(app.platform), photo, 'original');
    expect(await statusOf(url)).toBe(404);
    await app.db.write((tx) =>
      tx.models.user.update({ where: { id: ann.id }, data: { pictureId: photo.id } }),
    );
    expect((await download(url)).equals(file)).toBe(true);
  },
);

test('a post in the bin is served by signed URL alone, and not for long', async () => {
  const { app, ann, post, photo } = await given();
  await ann.delete(`/api/posts/${post.id}/`);
  const gone = await fetch(post.thumbnail);
  expect([gone.status, gone.headers.get('cache-control')]).toEqual([404, 'no-store']);

  const signed = photoUrl(systemContext(app.platform), photo, 'thumbnail', 'bin');
  const response = await fetch(signed);
  expect([response.status, response.headers.get('cache-control')]).toEqual([
    200,
    'private, no-store',
  ]);
  expect(await statusOf(signed.replace('_thumbnail', '_detail'))).toBe(404);
  expect(await statusOf(signed.replace('expires=', 'expires=9'))).toBe(404);
  expect(await statusOf(signed.slice(0, -1))).toBe(404);

  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 902_000 });
  onTestFinished(() => void vi.useRealTimers());
  expect(await statusOf(signed)).toBe(404);
});

test('a media URL is the base of all but signed URLs', async () => {
  const { app, post, photo } = await given({ mediaUrl: 'https://cdn.example.test/m' });
  expect(post.detail).toBe(`https://cdn.example.test/m/${photo.detailKey}`);
  expect(photoUrl(systemContext(app.platform), photo, 'detail', 'bin')).toContain(
    `${app.url}/media/`,
  );
});

test('a lost, damaged or failing file never looks like a good one', async () => {
  const { app, post, photo } = await given();
  const { storage } = app.platform;
  const answer = async (url: string) => {
    const { status, headers } = await fetch(url);
    expect(headers.get('cache-control') ?? '').not.toContain('public');
    return status;
  };
  await storage.remove(photo.thumbnailKey);
  expect(await answer(post.thumbnail)).toBe(404);
  await storage.put(photo.detailKey, Buffer.from('short'), 'image/jpeg');
  expect(await answer(post.detail)).toBe(500);
  const failing = new Readable({ read: () => failing.destroy(new Unavailable('Away.')) });
  vi.spyOn(storage, 'read').mockResolvedValueOnce(failing);
  expect(await answer(post.image)).toBe(503);
  await storage.put(photo.originalKey, file.subarray(0, 600_000), 'image/jpeg');
  await expect(download(post.image)).rejects.toThrow(TypeError);
});

test('a file that goes on past its length is cut before its last byte', async () => {
  const { app, post, photo } = await given();
  await app.platform.storage.put(photo.originalKey, Buffer.concat([file, file]), 'image/jpeg');
  await expect(download(post.image)).rejects.toThrow(TypeError);
});

test('a file that goes on just after a whole chunk is named in the log', async () => {
  const { app, post } = await given();
  const stored = new PassThrough();
  stored.write(file);
  vi.spyOn(app.platform.storage, 'read').mockResolvedValueOnce(stored);
  await download(post.image);
  stored.end('!');
  await expect
    .poll(() => app.logs.find(({ level }) => level === 'warn')?.err.message)
    .toContain('does not have the length');
});

test('a file is read in small chunks, unless large ones are asked for', async () => {
  const { app, photo } = await given();
  const largest = async (chunkBytes?: number) => {
    const stream = await app.platform.storage.read(photo.originalKey, undefined, chunkBytes);
    return Math.max(...(await stream!.toArray()).map(({ length }) => length));
  };
  expect([await largest(), await largest(2 ** 19)]).toEqual([2 ** 18, 2 ** 19]);
});

test('a client that leaves ends the read, also while the store is silent', async () => {
  const { app, post } = await given();
  const silent = new Readable({ read() {} });
  silent.push(file.subarray(0, 400_000));
  vi.spyOn(app.platform.storage, 'read').mockResolvedValueOnce(silent);
  await (await fetch(post.image)).body!.cancel();
  await expect.poll(() => silent.destroyed).toBe(true);
});

test('a client that does not read holds one chunk, and none once it has left', async () => {
  const { app, post } = await given();
  await app.db.writeSql((tx) => tx.run(sql`UPDATE photos SET original_bytes = 100000000`));
  let reads = 0;
  const endless = new Readable({
    highWaterMark: 0,
    read() {
      reads++;
      // More than the system takes for a connection that nobody reads.
      setImmediate(() => this.push(Buffer.alloc(30_000_000)));
    },
  });
  vi.spyOn(app.platform.storage, 'read').mockResolvedValueOnce(endless);
  const request = `GET ${new URL(post.image).pathname} HTTP/1.1\r\nHost: a\r\n\r\n`;
  const { socket } = await openSocket(app.url, request);
  socket.pause();
  await expect.poll(() => reads).toBeGreaterThan(0);
  await download(post.detail);
  expect(reads).toBe(1);
  socket.destroy();
  await expect.poll(() => endless.destroyed).toBe(true);
});
