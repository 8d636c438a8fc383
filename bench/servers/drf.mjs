// The REST peer. Its folder holds run.sh, which makes a Python environment when there is none.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { ask, json } from '../measure/client.mjs';
import { inProject } from '../settings.mjs';
import { asFlags, USUAL } from '../sizes.mjs';
import { hashOf, keptFolder, scratchFolder } from './folders.mjs';
import { launch, run } from './programs.mjs';
import { freePort } from './test-support.mjs';

const SAMPLE_USER = { username: 'user1', password: 'correct-horse-battery' };
const PRINT_VERSIONS = `import django, rest_framework, platform
print(f"{rest_framework.VERSION} on Django {django.__version__}, Python {platform.python_version()}")`;

const script = (bench) => join(bench.drfDir, 'run.sh');
const envFor = (folder, more) => ({ ...process.env, DRF_DATA_DIR: folder, ...more });
const manage = (bench, folder, args) =>
  run(bench, 'bash', [script(bench), 'manage', ...args], { env: envFor(folder) });

export const drfBoard = (bench) =>
  keptFolder(bench, 'drf', hashOf(bench.drfDir), (scope, folder) =>
    manage(scope, folder, ['fill', ...asFlags(USUAL)]),
  );

/** With a worker for each core. */
export async function startDrf(bench, { durable = false } = {}) {
  const folder = await scratchFolder(bench, await drfBoard(bench));
  const version = await manage(bench, folder, ['shell', '--no-imports', '-c', PRINT_VERSIONS]);
  const port = await freePort();
  const durably = `--pythonpath '${inProject('bench/servers')}' --env DJANGO_SETTINGS_MODULE=drf_durable`;
  const server = await launch(bench, {
    name: 'DRF',
    program: 'bash',
    args: [script(bench), String(port), String(availableParallelism())],
    cwd: folder,
    env: envFor(folder, { GUNICORN_CMD_ARGS: durable ? durably : '' }),
    port,
  });
  const { token } = await ask(server, { path: '/api/auth/login/', ...json(SAMPLE_USER) });
  return { ...server, token, version };
}
