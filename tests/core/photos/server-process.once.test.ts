// What only a server in a process of its own can show.
import { execFileSync } from 'node:child_process';
import { readdir, readFile } from 'node:fs/promises';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startTestApp } from '../../support/app.js';
import { shoeboxServe } from '../../support/command.js';
import { jpeg } from '../../support/pictures.js';
import { describeWith } from '../../support/programs.js';
import { DOORS, download, tryUpload, upload } from './doors.js';

const small = await jpeg();

async function givenServer() {
  const app = await startTestApp();
  const ann = await app.givenUser('ann');
  await app.close();
  const env = { SHOEBOX_PHOTO_WORKERS: '1', SHOEBOX_RATE_LIMITS: 'off' };
  const server = await shoeboxServe(app.config, env);
  const pid = server.child.pid!;
  const workers = async () =>
    ((await readFile(`/proc/${pid}/task/${pid}/children`, 'utf8')).match(/\d+/g) ?? []).map(Number);
  const filesIn = (folder: string) => readdir(join(app.config.dataDir, folder));
  return { server, pid, ann, workers, filesIn };
}

describeWith(['prlimit'], 'on Linux', () => {
  test('a disk that fills up halfway gives a clear error, and leaves nothing', async () => {
    const { server, pid, ann, filesIn } = await givenServer();
    // The kernel then cuts a write short and refuses the next, as it does on a full disk.
    execFileSync('prlimit', [`--pid=${pid}`, '--fsize=1200000:']);
    const heavy = Buffer.concat([small, Buffer.alloc(1_500_000)]);
    for (const door of DOORS) {
      const { response, error } = await tryUpload(server, door, ann, heavy);
      expect(error).toBe('The server has no room left for photos.');
      expect([response.status, response.headers.get('retry-after')]).toEqual([503, '60']);
    }
    await expect.poll(() => filesIn('uploads')).toEqual([]);
    expect(await filesIn('media')).toEqual([]);

    execFileSync('prlimit', [`--pid=${pid}`, '--fsize=unlimited:']);
    const post = await upload(server, 'REST', ann, heavy);
    expect((await download(post.image)).equals(heavy)).toBe(true);
  });

  test('pictures share few workers, which yield to the server and are replaced', async () => {
    const { server, pid, ann, workers, filesIn } = await givenServer();
    await Promise.all([1, 2, 3, 4].map(() => upload(server, 'REST', ann, small)));
    const [worker = NaN, ...others] = await workers();
    expect(others).toEqual([]);
    expect(getPriority(worker)).toBeGreaterThan(getPriority(pid));

    process.kill(worker, 'SIGKILL');
    await expect.poll(workers).toEqual([]);
    await upload(server, 'REST', ann, small);
    await expect.poll(() => filesIn('uploads')).toEqual([]);
  });
});
