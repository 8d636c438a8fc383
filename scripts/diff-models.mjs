// Prisma's schema engine, run as wasm, so that no native binary has to be downloaded.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as glue from '@prisma/schema-engine-wasm/schema_engine_bg';
import { withDatasource } from './prisma-schema.mjs';

const gluePath = createRequire(import.meta.url).resolve(
  '@prisma/schema-engine-wasm/schema_engine_bg',
);
const { instance } = await WebAssembly.instantiate(readFileSync(gluePath.replace(/js$/, 'wasm')), {
  './schema_engine_bg.js': glue,
});
glue.__wbg_set_wasm(instance.exports);
instance.exports.__wbindgen_start();

/** The SQL that takes a database from one text of the models to another. */
export async function diffModels(provider, before, after) {
  // The engine wants a connection, though it compares only the two texts.
  const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaBetterSqlite3({ url: ':memory:' }));
  const engine = await glue.SchemaEngine.new({ datamodels: undefined }, () => {}, adapter);
  const target = (models) => ({
    tag: 'schemaDatamodel',
    files: [{ path: 'schema.prisma', content: withDatasource(provider, models) }],
  });
  const { stdout } = await engine.diff({
    from: target(before),
    to: target(after),
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  return stdout;
}
