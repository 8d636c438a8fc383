// The built `shoebox` command, with every setting at its default but the limiter's numbers.
import { join } from 'node:path';
import { inProject } from '../settings.mjs';
import { scratchFolder } from './folders.mjs';
import { newPostgres } from './postgres.mjs';
import { launch, run } from './programs.mjs';
import { freePort } from './test-support.mjs';

const MAIN = inProject('dist/cli/main.js');
const OUT_OF_REACH = '999999999/60';

export const dumpIn = (folder) => join(folder, 'postgres.sql');

const placeOf = ({ folder, postgres }, more) => ({
  cwd: folder,
  env: { PATH: process.env.PATH, SHOEBOX_DATA_DIR: folder, DATABASE_URL: postgres?.url, ...more },
});

/** A board is `{ folder, postgres? }`. */
export const shoebox = (bench, board, args) =>
  run(bench, process.execPath, [MAIN, ...args], placeOf(board));

export async function serve(bench, board) {
  const token = await shoebox(bench, board, ['token', 'create', 'user1']);
  const port = await freePort();
  const profiling = bench.profile ? ['--cpu-prof', `--cpu-prof-dir=${bench.profile}`] : [];
  const server = await launch(bench, {
    name: 'Shoebox',
    program: process.execPath,
    args: [...profiling, MAIN, 'serve'],
    port,
    ...placeOf(board, {
      PORT: String(port),
      SHOEBOX_RATE_REQUESTS: OUT_OF_REACH,
      SHOEBOX_RATE_COMMENTS: OUT_OF_REACH,
      SHOEBOX_RATE_UPLOADS: OUT_OF_REACH,
    }),
  });
  return { ...server, token };
}

export async function serveCopy(bench, kept) {
  return serve(bench, { folder: await scratchFolder(bench, kept) });
}

export async function serveCopyOnPostgres(bench, kept) {
  const postgres = await newPostgres(bench);
  await postgres.load(dumpIn(kept));
  const server = await serve(bench, { folder: await scratchFolder(bench, kept), postgres });
  return { ...server, pids: [...server.pids, postgres.pid], postgresVersion: postgres.version };
}
