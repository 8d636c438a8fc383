// Writes the next migration for both databases, from what changed in prisma/models.prisma.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { diffModels } from './diff-models.mjs';
import { PROVIDERS, readModels } from './prisma-schema.mjs';

const MIGRATED_MODELS = 'prisma/migrations/models.snapshot';

const name = process.argv[2] ?? '';
if (!/^[a-z][a-z_]*$/.test(name)) {
  console.error('usage: npm run migration -- name_in_lower_case');
  process.exit(1);
}

const before = existsSync(MIGRATED_MODELS) ? readModels(MIGRATED_MODELS) : '';
for (const provider of PROVIDERS) {
  const root = `prisma/migrations/${provider}`;
  mkdirSync(root, { recursive: true });
  const folder = `${root}/${String(readdirSync(root).length + 1).padStart(4, '0')}_${name}`;
  mkdirSync(folder);
  writeFileSync(`${folder}/migration.sql`, await diffModels(provider, before, readModels()));
  console.log(`${folder}/migration.sql`);
}
writeFileSync(MIGRATED_MODELS, readModels());
