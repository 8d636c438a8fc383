import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './programs.mjs';
import { findProgram, startPostgres } from './test-support.mjs';

export const hasPostgres = findProgram('initdb') !== undefined;

/** An empty server with fsync on. Each side gets its own, so that its CPU time is that side's. */
export async function newPostgres(bench) {
  const postgres = await startPostgres({ durable: true });
  bench.defer(postgres.remove);
  const { url, dataDir } = postgres;
  const client = (name, ...args) => run(bench, findProgram(name), ['--dbname', url, ...args]);
  const psql = (...args) => client('psql', '-XAtq', '--set', 'ON_ERROR_STOP=1', ...args);
  return {
    url,
    pid: Number.parseInt(readFileSync(join(dataDir, 'postmaster.pid'), 'utf8')),
    version: await psql('--command', 'SHOW server_version'),
    dump: (file) => client('pg_dump', '--file', file),
    /** Leaves the planner its statistics, and the background workers nothing to do. */
    load: (file) => psql('--file', file, '--command', 'VACUUM ANALYZE', '--command', 'CHECKPOINT'),
  };
}
