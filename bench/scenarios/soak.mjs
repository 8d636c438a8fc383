import { setTimeout as sleep } from 'node:timers/promises';
import { whileLoaded } from '../measure/load.mjs';
import { median } from '../measure/statistics.mjs';
import { familiesOf, megabytes } from '../measure/usage.mjs';
import { number } from '../report/figures.mjs';
import { usualBoard } from '../servers/boards.mjs';
import { serveCopy } from '../servers/shoebox.mjs';
import { PAGE } from '../sizes.mjs';
import { commenting } from '../work/comments.mjs';
import { feedCall, feedQuery, placesAllOver, SHOEBOX } from '../work/feed.mjs';
import { inTurn } from '../work/in-turn.mjs';
import { uploadCall } from '../work/uploads.mjs';
import { verdict } from './verdicts.mjs';

const SPANS = 5;
const SAMPLES_A_SPAN = 60;
/** Enough for the server to compile a query, which is when it keeps the most of it. */
const REPEATS_TO_COMPILE = 20;

/** Uploads shift the pages, so it is checked less closely than in its own scenario. */
const REST_LIST = { path: '/api/posts/', isRight: ({ results }) => results.length === PAGE };

async function mixFor(bench, server) {
  const nextPlace = inTurn(await placesAllOver(server));
  const query = feedQuery(SHOEBOX);
  const newTexts = (repeats) => {
    let sent = 0;
    return () => {
      const alias = `text${Math.floor(sent++ / repeats)}of${repeats}`;
      return feedCall(query.replace('pageInfo', `${alias}: __typename pageInfo`), nextPlace());
    };
  };
  const upload = await uploadCall(bench);
  return [
    { name: 'feeds', next: () => feedCall(query, nextPlace()), clients: 2 },
    { name: 'queries with a new text', next: newTexts(1), clients: 1 },
    { name: 'queries with a soon-dropped text', next: newTexts(REPEATS_TO_COMPILE), clients: 1 },
    { name: 'REST lists', next: () => REST_LIST, clients: 1 },
    { name: 'comments', next: commenting(server).next, clients: 1 },
    { name: 'uploads', next: () => upload, clients: 1, pauseMs: 2000 },
  ].map((load) => ({ ...load, server }));
}

async function run(bench) {
  const server = await serveCopy(bench, await usualBoard(bench));
  const loads = await mixFor(bench, server);
  const spanMinutes = bench.soakMinutes / SPANS;
  const { result: spans, answers } = await whileLoaded(bench, loads, async (hasFailed) => {
    const done = [];
    while (done.length < SPANS && !hasFailed()) {
      const samples = [];
      while (samples.length < SAMPLES_A_SPAN && !hasFailed()) {
        await sleep((spanMinutes * 60_000) / SAMPLES_A_SPAN);
        samples.push(await megabytes(familiesOf(server.pids)));
      }
      const name = `To minute ${number((done.length + 1) * spanMinutes)}`;
      done.push({ name, medianMb: median(samples), peakMb: Math.max(...samples) });
      console.error(`  ${name}: ${number(median(samples))} MB`);
    }
    return done;
  });
  const counts = loads.map(({ name }, index) => `${answers[index].toLocaleString('en')} ${name}`);
  return {
    sides: spans,
    notes: [`Answered: ${counts.join('; ')}.`],
    verdicts: [
      verdict({
        work: `Memory, at the end of ${bench.soakMinutes} minutes of mixed load`,
        // Caches fill during the first span.
        value: spans.at(-1).medianMb / spans[1].medianMb,
        unit: 'times its early level',
        atMost: 1.1,
      }),
    ],
  };
}

export const soak = {
  name: 'soak',
  title: 'Memory under mixed load',
  figures: ['medianMb', 'peakMb'],
  run,
};
