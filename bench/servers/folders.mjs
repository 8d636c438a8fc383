import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { cp, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inScope } from '../scope.mjs';

const remove = (path) => rm(path, { recursive: true, force: true });

/** Changes when any file under `folder` does. */
export function hashOf(folder) {
  const hash = createHash('sha256');
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' }).toSorted()) {
    const path = join(folder, name);
    if (statSync(path).isFile()) hash.update(name).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** A folder that `fill` makes once, and that later runs use for as long as `key` is the same. */
export async function keptFolder(bench, name, key, fill) {
  const folder = join(bench.workDir, name);
  const keyFile = `${folder}.key`;
  if (existsSync(keyFile) && readFileSync(keyFile, 'utf8') === key) return folder;
  console.error(`  preparing ${name}`);
  await remove(keyFile);
  await remove(folder);
  await mkdir(folder, { recursive: true });
  await inScope(bench, (scope) => fill(scope, folder));
  await writeFile(keyFile, key);
  return folder;
}

/** A folder that goes when the scope ends. It starts as a copy of `original`, if there is one. */
export async function scratchFolder(bench, original) {
  const folder = await mkdtemp(join(bench.workDir, 'scratch-'));
  bench.defer(() => remove(folder));
  if (original) await cp(original, folder, { recursive: true });
  return folder;
}
