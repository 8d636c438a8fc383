import { setTimeout as sleep } from 'node:timers/promises';
import { ask } from '../measure/client.mjs';
import { median } from '../measure/statistics.mjs';
import { familiesOf, megabytes } from '../measure/usage.mjs';
import { inScope } from '../scope.mjs';
import { usualBoard } from '../servers/boards.mjs';
import { scratchFolder } from '../servers/folders.mjs';
import { serve } from '../servers/shoebox.mjs';
import { feedCall, feedQuery, FIRST_PLACE, SHOEBOX } from '../work/feed.mjs';
import { verdict } from './verdicts.mjs';

async function startAndRest(bench, folder) {
  const server = await serve(bench, { folder });
  await ask(server, feedCall(feedQuery(SHOEBOX), FIRST_PLACE));
  const seconds = (performance.now() - server.launchedAt) / 1000;
  await sleep(bench.seconds * 1000, undefined, { signal: bench.signal });
  return { seconds, idleMb: await megabytes(familiesOf(server.pids)) };
}

async function run(bench) {
  const folder = await scratchFolder(bench, await usualBoard(bench));
  const rounds = [];
  while (rounds.length < bench.rounds) {
    rounds.push(await inScope(bench, (scope) => startAndRest(scope, folder)));
  }
  const measured = (figure) => {
    const values = rounds.map((round) => round[figure]);
    return { value: median(values), range: [Math.min(...values), Math.max(...values)] };
  };
  return {
    verdicts: [
      verdict({ work: 'Start, to the first feed', ...measured('seconds'), unit: 's', atMost: 1.5 }),
      verdict({ work: 'Memory, idle', ...measured('idleMb'), unit: 'MB', atMost: 150 }),
    ],
  };
}

export const start = { name: 'start', title: 'Start and idle memory', run };
