// Shoebox's filled boards. They are kept until the migrations change, and only copies are served.
import { cp } from 'node:fs/promises';
import { applyLoad } from '../measure/load.mjs';
import { inProject } from '../settings.mjs';
import { asFlags, CROWDED_POST, MILLION, USUAL } from '../sizes.mjs';
import { commentOn } from '../work/comments.mjs';
import { hashOf, keptFolder } from './folders.mjs';
import { newPostgres } from './postgres.mjs';
import { dumpIn, serve, shoebox } from './shoebox.mjs';

const keptBoard = (bench, name, fill) =>
  keptFolder(bench, `shoebox-${name}`, hashOf(inProject('prisma/migrations')), fill);

const sample = (bench, board, size) => shoebox(bench, board, ['sample', ...asFlags(size)]);

export const usualBoard = (bench) =>
  keptBoard(bench, 'usual', (scope, folder) => sample(scope, { folder }, USUAL));

export const millionBoard = (bench) =>
  keptBoard(bench, 'million', (scope, folder) => sample(scope, { folder }, MILLION));

export const postgresBoard = (bench) =>
  keptBoard(bench, 'postgres', async (scope, folder) => {
    const postgres = await newPostgres(scope);
    await sample(scope, { folder, postgres }, USUAL);
    await postgres.dump(dumpIn(folder));
  });

export const crowdedBoard = (bench) =>
  keptBoard(bench, 'crowded', async (scope, folder) => {
    await cp(await usualBoard(scope), folder, { recursive: true });
    const server = await serve(scope, { folder });
    let missing = CROWDED_POST.comments - USUAL.comments / USUAL.posts;
    const next = () => commentOn(CROWDED_POST.id, missing--);
    await applyLoad(scope, { server, next, clients: 32 }, () => missing === 0);
  });
