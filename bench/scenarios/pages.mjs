import { interleave } from '../measure/rounds.mjs';
import { takeTurn } from '../measure/turn.mjs';
import { number } from '../report/figures.mjs';
import { postgresBoard, usualBoard } from '../servers/boards.mjs';
import { hasPostgres } from '../servers/postgres.mjs';
import { serveCopy, serveCopyOnPostgres } from '../servers/shoebox.mjs';
import { READERS } from '../sizes.mjs';
import { feedCall, feedQuery, FIRST_PLACE, lastPlace, SHOEBOX } from '../work/feed.mjs';
import { countedPages, firstPages } from '../work/first-pages.mjs';
import { inTurn } from '../work/in-turn.mjs';
import { ratios } from './verdicts.mjs';

/** There are many sides, and a median time needs few answers. */
const SHARE_OF_A_TURN = 0.025;

async function sidesOn(bench, database, server) {
  const query = feedQuery(SHOEBOX);
  const feed = feedCall(query, FIRST_PLACE);
  const calls = [
    ['Feed, first page', feed],
    ['Feed, last page', feedCall(query, await lastPlace(server))],
    ...(await firstPages(server)),
    ...(await countedPages(server)),
  ];
  // The short turns would leave the server cold, and a slow feed flatters what is compared with it.
  for (const next of [() => feed, inTurn(calls.map(([, call]) => call))]) {
    await takeTurn(bench, { server, next, clients: READERS }, 2 * bench.seconds);
  }
  return calls.map(([name, call, order]) => ({
    name,
    order,
    database,
    server,
    next: () => call,
    clients: 1,
  }));
}

async function run(bench) {
  const loads = await sidesOn(bench, 'SQLite', await serveCopy(bench, await usualBoard(bench)));
  if (hasPostgres) {
    const server = await serveCopyOnPostgres(bench, await postgresBoard(bench));
    loads.push(...(await sidesOn(bench, 'PostgreSQL', server)));
  }
  const measured = await interleave(bench, loads, bench.seconds * SHARE_OF_A_TURN);
  const all = loads.map(({ name, database, order }, at) => ({
    ...measured[at],
    name,
    database,
    order,
  }));
  const databases = [...new Set(all.map(({ database }) => database))].map((database) =>
    summarise(all.filter((side) => side.database === database)),
  );
  return {
    sides: databases.flatMap(({ sides }) => sides),
    notes: databases.map(({ note }) => note),
    verdicts: databases.flatMap(({ verdicts }) => verdicts),
  };
}

const slowestOf = (sides) => sides.toSorted((a, b) => b.p50Ms - a.p50Ms)[0];

/** Of one database's sides, the first of which is the feed. A counted filter shows its slowest order. */
function summarise(all) {
  const [feed] = all;
  const counted = all.filter(({ order }) => order);
  const slowest = [...new Set(counted.map(({ name }) => name))].map((name) => ({
    ...slowestOf(counted.filter((side) => side.name === name)),
    name: `${name}, with \`totalCount\`, in its slowest order`,
  }));
  const worst = slowestOf(counted);
  const work = `Any one filter in any order, with \`totalCount\`, on ${feed.database}`;
  return {
    sides: [...all.filter(({ order }) => !order), ...slowest].map(({ name, database, p50Ms }) => ({
      name,
      database,
      p50Ms,
    })),
    note: `The slowest on ${feed.database}: ${worst.name.toLowerCase()}, by \`${worst.order}\`.`,
    verdicts: ratios([feed, worst], 'p50Ms', [
      { work, of: worst.name, over: feed.name, unit: "times the feed's time", atMost: 6 },
    ]),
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
