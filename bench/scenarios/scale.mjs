import { ask, graphql } from '../measure/client.mjs';
import { interleave } from '../measure/rounds.mjs';
import { crowdedBoard, millionBoard, usualBoard } from '../servers/boards.mjs';
import { serveCopy } from '../servers/shoebox.mjs';
import { CROWDED_POST, MILLION, PAGE, USUAL } from '../sizes.mjs';
import { feedSide, lastPlace, placesAllOver, SHOEBOX } from '../work/feed.mjs';
import { ratios } from './verdicts.mjs';

const BASE = '100,000 posts';

/** The places whose page holds the crowded post. */
async function placesWithTheCrowd(server) {
  const { data } = await ask(server, {
    ...graphql(`{
      posts(first: ${PAGE - 1}) { edges { cursor } }
      post(id: "${CROWDED_POST.id}") { commentCount }
    }`),
    isRight: ({ data }) => data.post.commentCount === CROWDED_POST.comments,
  });
  return data.posts.edges.map(({ cursor }, index) => ({
    after: cursor,
    newest: USUAL.posts - 1 - index,
  }));
}

async function run(bench) {
  const usual = await serveCopy(bench, await usualBoard(bench));
  const million = await serveCopy(bench, await millionBoard(bench));
  const crowded = await serveCopy(bench, await crowdedBoard(bench));
  const sides = await interleave(bench, [
    feedSide(BASE, usual, await placesAllOver(usual)),
    feedSide('100,000 posts, last page', usual, [await lastPlace(usual)]),
    feedSide('1,000,000 posts', million, await placesAllOver(million, SHOEBOX, MILLION)),
    feedSide('1,000,000 posts, last page', million, [await lastPlace(million)]),
    feedSide('A post of 50,000 comments', crowded, await placesWithTheCrowd(crowded)),
  ]);
  const rows = sides.slice(1).map(({ name }) => ({
    work: `Feed: ${name.toLowerCase()}`,
    of: name,
    over: BASE,
    unit: 'times the CPU at 100,000 posts',
    atMost: 1.3,
  }));
  return { sides, verdicts: ratios(sides, 'cpuMs', rows) };
}

export const scale = { name: 'scale', title: "Shoebox's feed as it grows", chart: 'cpuMs', run };
