// What the build and the migration writer share: the models, made whole for one database.
import { readFileSync } from 'node:fs';

export const PROVIDERS = ['sqlite', 'postgresql'];

export function readModels(path = 'prisma/models.prisma') {
  return readFileSync(path, 'utf8');
}

export function withDatasource(provider, models) {
  return `datasource db {\n  provider = "${provider}"\n}\n\n${models}`;
}
