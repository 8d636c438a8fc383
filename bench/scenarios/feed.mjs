import { interleave } from '../measure/rounds.mjs';
import { postgresBoard, usualBoard } from '../servers/boards.mjs';
import { startPostgraphile } from '../servers/postgraphile.mjs';
import { hasPostgres } from '../servers/postgres.mjs';
import { serveCopy, serveCopyOnPostgres } from '../servers/shoebox.mjs';
import { feedSide, placesAllOver, POSTGRAPHILE, SHOEBOX } from '../work/feed.mjs';
import { ratios } from './verdicts.mjs';

const [ON_SQLITE, ON_POSTGRES, PEER] = ['Shoebox, SQLite', 'Shoebox, PostgreSQL', 'PostGraphile'];

const sideOf = async (name, server, dialect) =>
  server && feedSide(name, server, await placesAllOver(server, dialect), dialect);

async function run(bench) {
  const onSqlite = await serveCopy(bench, await usualBoard(bench));
  const onPostgres = hasPostgres && (await serveCopyOnPostgres(bench, await postgresBoard(bench)));
  const peer = hasPostgres && bench.postgraphileDir && (await startPostgraphile(bench));
  const sides = await interleave(bench, [
    await sideOf(ON_SQLITE, onSqlite, SHOEBOX),
    await sideOf(ON_POSTGRES, onPostgres, SHOEBOX),
    // It has no accounts, and is sent a token only so that the requests are alike.
    await sideOf(PEER, peer && { ...peer, token: onSqlite.token }, POSTGRAPHILE),
  ]);
  const against = { of: PEER, unit: 'times less CPU than PostGraphile' };
  return {
    sides,
    notes: [
      onPostgres && `PostgreSQL ${onPostgres.postgresVersion}.`,
      peer && `PostGraphile ${peer.version}.`,
    ].filter(Boolean),
    verdicts: ratios(sides, 'cpuMs', [
      { work: 'GraphQL feed, on SQLite', ...against, over: ON_SQLITE, atLeast: 3 },
      { work: 'GraphQL feed, on PostgreSQL', ...against, over: ON_POSTGRES, atLeast: 1.5 },
    ]),
  };
}

export const feed = { name: 'feed', title: 'GraphQL feed', chart: 'cpuMs', run };
