import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

export function findProgram(name: string) {
  const postgres = existsSync(DEBIAN_POSTGRES)
    ? readdirSync(DEBIAN_POSTGRES).map((version) => join(DEBIAN_POSTGRES, version, 'bin'))
    : [];
  return [...(process.env.PATH ?? '').split(delimiter), ...postgres, '/usr/sbin']
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}
