// The GraphQL peer. Its folder holds server.mjs and board.sql, and is only read.
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import { hashOf, keptFolder } from './folders.mjs';
import { newPostgres } from './postgres.mjs';
import { launch, run } from './programs.mjs';
import { findProgram, freePort } from './test-support.mjs';

const PACKAGES = ['postgraphile@5', '@graphile/simplify-inflection'];

/** PostGraphile 5 needs Node 22 or later. */
async function newEnoughNode(bench) {
  if (Number.parseInt(process.versions.node) >= 22) return process.execPath;
  if (!findProgram('micromamba')) {
    throw new Error('PostGraphile needs Node 22. Run the benchmark on it, or install micromamba.');
  }
  const spec = 'nodejs=24';
  const folder = await keptFolder(bench, 'node', spec, (scope, folder) =>
    run(scope, 'micromamba', [
      'create',
      '-yq',
      '-p',
      join(folder, 'env'),
      '-c',
      'conda-forge',
      spec,
    ]),
  );
  return join(folder, 'env/bin/node');
}

export async function installPostgraphile(bench) {
  const node = await newEnoughNode(bench);
  const { postgraphileDir } = bench;
  const install = async (scope, folder) => {
    await writeFile(join(folder, 'package.json'), '{ "private": true }');
    await copyFile(join(postgraphileDir, 'server.mjs'), join(folder, 'server.mjs'));
    const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
    const args = ['install', '--prefix', folder, '--ignore-scripts', '--no-audit', ...PACKAGES];
    await run(scope, findProgram('npm'), args, { env });
  };
  return {
    node,
    folder: await keptFolder(bench, 'postgraphile', hashOf(postgraphileDir), install),
  };
}

export async function startPostgraphile(bench) {
  const { node, folder } = await installPostgraphile(bench);
  const postgres = await newPostgres(bench);
  await postgres.load(join(bench.postgraphileDir, 'board.sql'));
  const port = await freePort();
  const server = await launch(bench, {
    name: 'PostGraphile',
    program: node,
    args: ['server.mjs'],
    cwd: folder,
    env: {
      NODE_ENV: 'production',
      GRAPHILE_ENV: 'production',
      DATABASE_URL: postgres.url,
      PORT: String(port),
    },
    port,
  });
  const manifest = await readFile(join(folder, 'node_modules/postgraphile/package.json'), 'utf8');
  const version = `${JSON.parse(manifest).version} on Node ${await run(bench, node, ['-p', 'process.versions.node'])}`;
  return { ...server, pids: [...server.pids, postgres.pid], version };
}
