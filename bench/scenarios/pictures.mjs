import { interleave } from '../measure/rounds.mjs';
import { wrkSide } from '../measure/wrk.mjs';
import { startBareNode } from '../servers/bare-node.mjs';
import { startNginx } from '../servers/nginx.mjs';
import { ORIGINALS, pictureSet, servePictures, SMALL_KINDS } from '../servers/picture-boards.mjs';
import { hasPostgres } from '../servers/postgres.mjs';
import { findProgram } from '../servers/test-support.mjs';
import { PAGE } from '../sizes.mjs';
import { pagesOf, pictureCall } from '../work/pictures.mjs';
import { ratios } from './verdicts.mjs';

/** The small files of this many photos fit in memory together. */
const FEW = 200;

/** There are many sides, and each answers thousands of requests a second. */
const inShortTurns = (bench, sides) => interleave({ ...bench, seconds: bench.seconds / 3 }, sides);

const needing = (programs, run) => (bench) => {
  if (programs.every((name) => findProgram(name))) return run(bench);
  console.error(`  left out: it needs ${programs.join(' and ')}`);
  return { verdicts: [] };
};

const overNginx = (side, row, atMost) => ({
  work: side,
  of: side,
  over: `${row}: nginx`,
  unit: "times nginx's CPU",
  atMost,
});

async function runPictures(bench) {
  const set = await pictureSet(bench);
  const nginx = await startNginx(bench, set.folder);
  const server = await servePictures(bench, set);
  const filesOf = (kinds, count) =>
    set.photos.slice(0, count).flatMap((photo) => kinds.map((kind) => photo[kind]));
  const thumbnails = filesOf(['thumbnail'], FEW);
  const rows = [
    { work: 'Thumbnail', server, files: thumbnails, atMost: 4, bare: 'memory' },
    { work: 'Detail', server, files: filesOf(['detail'], FEW), atMost: 4 },
    { work: 'Rendition', server, files: filesOf(['rendition'], FEW), atMost: 4 },
    // On a server of its own, so that it pushes no other side's files out of memory.
    {
      work: 'Small pictures from disk',
      server: await servePictures(bench, set),
      files: filesOf(SMALL_KINDS),
      atMost: 8,
      bare: 'disk',
    },
    { work: 'Original', server, files: filesOf(['original'], ORIGINALS), atMost: 6, bare: 'disk' },
  ];
  const sides = [];
  const add = async (name, target, calls) =>
    sides.push(await wrkSide(bench, { name, server: target, calls }));
  const callsBy = (place, files) => files.map((file) => pictureCall(file[place], file));
  const forMembers = await servePictures(bench, set, { forMembers: true });
  const signed = (await pagesOf(forMembers, set, FEW / PAGE)).flatMap((page) => page.pictures);
  await add('Thumbnail, signed', forMembers, signed);
  for (const row of rows) {
    await add(row.work, row.server, callsBy('path', row.files));
    await add(`${row.work}: nginx`, nginx, callsBy('file', row.files));
    if (!row.bare) continue;
    const bare = await startBareNode(bench, set.folder, row.files, row.bare);
    await add(`${row.work}: bare Node`, bare, callsBy('file', row.files));
  }
  if (hasPostgres) {
    const onPostgres = await servePictures(bench, set, { onPostgres: true });
    await add('Thumbnail, on PostgreSQL', onPostgres, callsBy('path', thumbnails));
  }
  const results = await inShortTurns(bench, sides);
  const sizes = SMALL_KINDS.map(
    (kind) => `${kind} ${Math.round(set.photos[0][kind].bytes / 1e3)} kB`,
  );
  return {
    sides: results,
    notes: [`${set.photos.length} copies of one photo (${set.about}): ${sizes.join(', ')}.`],
    verdicts: ratios(results, 'cpuMs', [
      ...rows.map(({ work, atMost }) => overNginx(work, work, atMost)),
      ...rows.filter(({ bare }) => bare).map(({ work }) => overNginx(`${work}: bare Node`, work)),
      overNginx('Thumbnail, on PostgreSQL', 'Thumbnail'),
      {
        work: 'Thumbnail, signed',
        of: 'Thumbnail, signed',
        over: 'Thumbnail',
        unit: "times a plain URL's CPU",
        atMost: 1.3,
      },
    ]),
  };
}

async function runPage(bench) {
  const set = await pictureSet(bench);
  const sides = [];
  /** Adds a side of whole pages, and one of their feeds alone if that has a name. */
  async function add(options, name, feedName) {
    const server = await servePictures(bench, set, options);
    const pages = await pagesOf(server, set, 50);
    const calls = pages.flatMap(({ feed, pictures }) => [feed, ...pictures]);
    sides.push(await wrkSide(bench, { name, server, calls, together: 1 + PAGE }));
    if (!feedName) return;
    sides.push(
      await wrkSide(bench, { name: feedName, server, calls: pages.map(({ feed }) => feed) }),
    );
  }
  await add({}, 'Shoebox', 'The feed alone');
  await add({ forMembers: true }, 'Shoebox, signed URLs', 'The feed alone, signed URLs');
  if (bench.releasedDir) await add({ build: bench.releasedDir }, 'Released');
  const results = await inShortTurns(bench, sides);
  return {
    sides: results,
    verdicts: ratios(results, 'cpuMs', [
      {
        work: 'The feed and its 20 thumbnails',
        of: 'Released',
        over: 'Shoebox',
        unit: 'times less CPU than the released build',
        atLeast: 4,
      },
      {
        work: 'A feed of signed URLs',
        of: 'The feed alone, signed URLs',
        over: 'The feed alone',
        unit: "times a plain feed's CPU",
        atMost: 1.3,
      },
    ]),
  };
}

export const pictures = {
  name: 'pictures',
  title: 'Serving a picture',
  run: needing(['wrk', 'nginx'], runPictures),
};

export const page = {
  name: 'page',
  title: 'A page: the feed and its 20 thumbnails',
  figures: ['cpuMs', 'perSecond', 'peakMb'],
  run: needing(['wrk'], runPage),
};
