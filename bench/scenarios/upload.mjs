import { availableParallelism } from 'node:os';
import { interleave } from '../measure/rounds.mjs';
import { usualBoard } from '../servers/boards.mjs';
import { startDrf } from '../servers/drf.mjs';
import { serveCopy } from '../servers/shoebox.mjs';
import { confirmVersions, uploadCall } from '../work/uploads.mjs';
import { ratios } from './verdicts.mjs';

async function run(bench) {
  const call = await uploadCall(bench);
  const servers = [await serveCopy(bench, await usualBoard(bench))];
  if (bench.drfDir) servers.push(await startDrf(bench));
  // A connection stays with one of DRF's workers, and a few kept ones often all fall to the same.
  const load = { next: () => call, clients: 4 * availableParallelism(), keepAlive: false };
  const sides = await interleave(
    bench,
    servers.map((server) => ({ name: server.name, server, ...load })),
  );
  for (const server of servers) await confirmVersions(server, call);
  const unit = 'times less CPU than DRF';
  return {
    sides,
    notes: [`Photo: ${call.about}.`],
    verdicts: ratios(sides, 'cpuMs', [
      { work: 'Uploading a photo', of: 'DRF', over: 'Shoebox', unit, atLeast: 1.25 },
    ]),
  };
}

export const upload = { name: 'upload', title: 'Uploading a photo', chart: 'cpuMs', run };
