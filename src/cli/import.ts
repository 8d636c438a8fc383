import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import type { Totals } from '../core/import/report.js';
import type { Config } from '../platform/config/config.js';
import { usesPostgres } from '../platform/db/open-database.js';
import { openPlatform, type Platform } from '../platform/platform.js';
import { configFromEnvironment } from './environment.js';
import { progress } from './progress.js';

async function hasBoard(config: Config): Promise<boolean> {
  return (
    usesPostgres(config) ||
    existsSync((await import('../platform/db/sqlite.js')).sqlitePath(config))
  );
}

/** Where there is no board yet, a dry run gets a passing one, so that it creates nothing. */
async function withBoard(
  dryRun: boolean,
  work: (platform: Platform) => Promise<Totals>,
): Promise<Totals> {
  const config = configFromEnvironment();
  const standIn =
    dryRun && !(await hasBoard(config)) && (await mkdtemp(join(tmpdir(), 'shoebox-')));
  try {
    const platform = await openPlatform(
      standIn ? { ...config, dataDir: standIn, databaseUrl: undefined } : config,
    );
    return await work(platform).finally(() => platform.close());
  } finally {
    if (standIn) await rm(standIn, { recursive: true, force: true });
  }
}

function summary(totals: Totals, dryRun: boolean): string {
  const lines = Object.entries(totals).map(([kind, { imported, present, leftOut }]) => {
    const parts = [
      `${imported} ${dryRun ? 'to import' : 'imported'}`,
      present > 0 && `${present} there already`,
      leftOut > 0 && `${leftOut} left out`,
    ];
    return `${kind}s: ${parts.filter(Boolean).join(', ')}`;
  });
  return [...lines, ...(dryRun ? ['This was a dry run: nothing was changed.'] : [])].join('\n');
}

async function fromDjango(
  dumpPath: string,
  { media: mediaDir, dryRun = false }: { media: string; dryRun?: boolean },
): Promise<void> {
  const { importDjango } = await import('../core/import/import-django.js');
  const { show, end } = progress();
  const onNote = (line: string): void => {
    end();
    console.log(line);
  };
  const totals = await withBoard(dryRun, (platform) =>
    importDjango(platform, { dumpPath, mediaDir, dryRun, onNote, onProgress: show }),
  ).finally(end);
  console.log(summary(totals, dryRun));
}

export function importCommand(): Command {
  const command = new Command('import').description('bring in the data of another site');
  command
    .command('django')
    .description('import users, tokens, posts and comments; safe to run again')
    .argument('<dump>', 'the output of "manage.py dumpdata": JSON or JSON Lines, gzipped or not')
    .requiredOption('--media <dir>', "the site's MEDIA_ROOT, which is only read")
    .option('--dry-run', 'report what would happen, and change nothing')
    .action(fromDjango);
  return command;
}
