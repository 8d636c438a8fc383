import { availableParallelism } from 'node:os';
import { interleave } from '../measure/rounds.mjs';
import { usualBoard } from '../servers/boards.mjs';
import { serveCopy } from '../servers/shoebox.mjs';
import { feedSide, placesAllOver } from '../work/feed.mjs';
import { uploadCall } from '../work/uploads.mjs';
import { ratios } from './verdicts.mjs';

const TITLE = 'Feed while uploads fill the cores';
const [QUIET, BUSY] = ['Quiet', 'During uploads'];

async function run(bench) {
  const call = await uploadCall(bench);
  const server = await serveCopy(bench, await usualBoard(bench));
  const places = await placesAllOver(server);
  // Two to a core, so that a photo is always waiting.
  const background = { server, next: () => call, clients: 2 * availableParallelism() };
  const sides = await interleave(bench, [
    feedSide(QUIET, server, places),
    { ...feedSide(BUSY, server, places), background },
  ]);
  return {
    sides,
    verdicts: ratios(sides, 'p99Ms', [
      { work: TITLE, of: BUSY, over: QUIET, unit: 'times the quiet p99', atMost: 5 },
    ]),
  };
}

export const busy = {
  name: 'busy',
  title: TITLE,
  figures: ['perSecond', 'p50Ms', 'p99Ms', 'backgroundPerSecond', 'peakMb'],
  run,
};
