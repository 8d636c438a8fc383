// Installs the package in an empty folder, from `npm pack` and from a git URL, and uses each as a
// new user would. The first holds the present build, and the second what is committed.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const work = mkdtempSync(join(tmpdir(), 'shoebox-package-'));
const run = (cwd, program, args, input) =>
  execFileSync(program, args, { cwd, input, encoding: 'utf8', stdio: ['pipe', 'pipe', 'inherit'] });

const OWN_TEST = `import { startServer, type Config } from 'shoebox';
const config: Partial<Config> = { port: 0, dataDir: 'own', registration: 'open', logLevel: 'warn' };
// @ts-expect-error The settings are typed.
void ({ registration: 'ajar' } satisfies Partial<Config>);
const server = await startServer(config);
console.log((await fetch(server.url + '/readyz')).status);
await server.close();
`;

async function postAndRead(url) {
  async function call(path, init) {
    const response = await fetch(new URL(path, url), init);
    assert.ok(response.ok, `${path} answered ${response.status}`);
    return response;
  }
  const post = async (path, body, headers) =>
    (await call(path, { method: 'POST', body, headers })).json();

  const login = new URLSearchParams({ username: 'john', password: 'foobar123' });
  const headers = { authorization: `Token ${(await post('/api/token/', login)).token}` };
  const form = new FormData();
  form.set('image', new File([readFileSync('docs/gallery.jpg')], 'photo.jpg'));
  const { id } = await post('/api/posts/', form, headers);
  await post(`/api/posts/${id}/add_comment/`, new URLSearchParams({ text: 'Lovely' }), headers);

  const query = '{ posts { nodes { thumbnail { url } comments { nodes { text } } } } }';
  const { data } = await (await call(`/graphql?query=${encodeURIComponent(query)}`)).json();
  const [{ thumbnail, comments }] = data.posts.nodes;
  assert.deepEqual(comments.nodes, [{ text: 'Lovely' }]);
  assert.equal((await call(thumbnail.url)).headers.get('content-type'), 'image/jpeg');

  const page = async (path) => (await call(path, { headers: { accept: 'text/html' } })).text();
  await call(/src="([^"]+\.js)"/.exec(await page('/'))[1]);
  assert.match(await page('/graphql'), /GraphiQL/);
  assert.match(await page('/api/docs/'), /swagger/i);
}

async function serveIn(folder, use) {
  // In a group of its own, so that the signal reaches the server behind npx.
  const server = spawn('npx', ['--no', 'shoebox', 'serve'], {
    cwd: folder,
    env: { ...process.env, PORT: '0', SHOEBOX_LOG_LEVEL: 'warn' },
    stdio: ['ignore', 'pipe', 'inherit'],
    detached: true,
  });
  const closed = once(server, 'close');
  const [greeting] = await Promise.race([once(server.stdout, 'data'), closed]);
  const [url] = /http:\S+/.exec(String(greeting)) ?? assert.fail('The server did not start.');
  try {
    await use(url);
  } finally {
    process.kill(-Number(server.pid));
    await closed;
  }
}

async function check(source) {
  const folder = mkdtempSync(join(work, 'user-'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  run(folder, 'npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', source]);
  const createUser = ['--no', '--', 'shoebox', 'user', 'create', 'john', '--password-stdin'];
  run(folder, 'npx', createUser, 'foobar123');
  await serveIn(folder, postAndRead);

  writeFileSync(join(folder, 'own.ts'), OWN_TEST);
  run(folder, resolve('node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', 'own.ts']);
  assert.equal(run(folder, process.execPath, ['own.js']).trim(), '200');
  console.log(`ok ${source}`);
}

try {
  const [{ filename }] = JSON.parse(
    run('.', 'npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', work]),
  );
  await check(join(work, filename));
  await check(`git+${pathToFileURL('.').href}`);
} finally {
  rmSync(work, { recursive: true, force: true });
}
