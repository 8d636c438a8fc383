import { interleave } from '../measure/rounds.mjs';
import { number } from '../report/figures.mjs';
import { postgresBoard, usualBoard } from '../servers/boards.mjs';
import { hasPostgres } from '../servers/postgres.mjs';
import { serveCopy, serveCopyOnPostgres } from '../servers/shoebox.mjs';
import { feedCall, feedQuery, FIRST_PLACE, lastPlace, SHOEBOX } from '../work/feed.mjs';
import { firstPages } from '../work/first-pages.mjs';

/** There are many sides, and a median time needs few answers. */
const SHARE_OF_A_TURN = 0.1;

async function sidesOn(database, server) {
  const query = feedQuery(SHOEBOX);
  const calls = [
    ['Feed, first page', feedCall(query, FIRST_PLACE)],
    ['Feed, last page', feedCall(query, await lastPlace(server))],
    ...(await firstPages(server)),
  ];
  return calls.map(([name, call]) => ({ name, database, server, next: () => call, clients: 1 }));
}

async function run(bench) {
  const loads = await sidesOn('SQLite', await serveCopy(bench, await usualBoard(bench)));
  if (hasPostgres) {
    const server = await serveCopyOnPostgres(bench, await postgresBoard(bench));
    loads.push(...(await sidesOn('PostgreSQL', server)));
  }
  const sides = await interleave(bench, loads, bench.seconds * SHARE_OF_A_TURN);
  return {
    sides: sides.map(({ name, p50Ms }, index) => ({
      name,
      database: loads[index].database,
      p50Ms,
    })),
    verdicts: [],
  };
}

function table({ sides }) {
  const columns = [...new Set(sides.map(({ database }) => database))].map((database) =>
    sides.filter((side) => side.database === database),
  );
  return [
    ['Page', ...columns.flatMap(([{ database }]) => [`${database}, ms`, 'Times the feed'])],
    ...columns[0].map(({ name }, row) => [
      name,
      ...columns.flatMap((column) =>
        [column[row].p50Ms, column[row].p50Ms / column[0].p50Ms].map(number),
      ),
    ]),
  ];
}

export const pages = { name: 'pages', title: 'Filters, orders and search', table, run };
