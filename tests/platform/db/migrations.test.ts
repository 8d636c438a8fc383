import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import pg from 'pg';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { diffModels } from '../../../scripts/diff-models.mjs';
import { PROVIDERS, readModels } from '../../../scripts/prisma-schema.mjs';
import { readConfig } from '../../../src/platform/config/config.js';
import { openDatabase } from '../../../src/platform/db/open-database.js';
import { sql } from '../../../src/platform/db/sql.js';
import { newBoard, newPostgresDatabase } from '../../support/database.js';
import { describeWith } from '../../support/programs.js';
import checksums from './released-migrations.json' with { type: 'json' };

const namesOf = (provider: string) => readdirSync(`prisma/migrations/${provider}`).toSorted();
const textOf = (path: string) => readFileSync(`prisma/migrations/${path}/migration.sql`, 'utf8');
const allMigrations = (provider: string) =>
  namesOf(provider)
    .map((name) => textOf(`${provider}/${name}`))
    .join('\n');

const open = (board: object) =>
  openDatabase({ ...readConfig({}), ...board }, pino({ level: 'silent' }));

test('both databases have the same migrations, and none was edited after it was listed', () => {
  expect(namesOf('sqlite')).toEqual(namesOf('postgresql'));
  const paths = PROVIDERS.flatMap((provider) => namesOf(provider).map((n) => `${provider}/${n}`));
  const sums = paths.map((path) => [path, createHash('sha256').update(textOf(path)).digest('hex')]);
  expect(Object.fromEntries(sums)).toEqual(checksums);
});

// Partial and full-text indexes are in the migrations alone, and are left out of these shapes.
test("SQLite's migrations give the tables that the models describe", async () => {
  const shapeAfter = (script: string) =>
    new Sqlite(':memory:')
      .exec(script)
      .prepare(
        `WITH t AS (SELECT name FROM pragma_table_list WHERE type = 'table' AND name NOT LIKE 'sqlite%')
        SELECT json_array(t.name, c.name, c.type, c."notnull", c.dflt_value, c.pk)
          FROM t, pragma_table_info(t.name) c
        UNION SELECT json_array(t.name, k."from", k."table", k.on_delete)
          FROM t, pragma_foreign_key_list(t.name) k
        UNION SELECT json_array(i.name, i."unique", c.seqno, c.name)
          FROM t, pragma_index_list(t.name) i, pragma_index_info(i.name) c WHERE NOT i.partial`,
      )
      .pluck()
      .all();
  const wanted = shapeAfter(await diffModels('sqlite', '', readModels()));
  expect(wanted.length).toBeGreaterThan(100);
  expect(shapeAfter(allMigrations('sqlite'))).toEqual(wanted);
});

describeWith(['initdb'], 'on PostgreSQL', () => {
  test('the migrations give the tables that the models describe', async () => {
    async function shapeAfter(script: string) {
      const client = new pg.Client(await newPostgresDatabase());
      await client.connect();
      onTestFinished(() => client.end());
      await client.query(script);
      const { rows } = await client.query(`
        SELECT concat_ws(' ', table_name, column_name, data_type, is_nullable, column_default)
          FROM information_schema.columns WHERE table_schema = 'public'
        UNION SELECT conname || pg_get_constraintdef(oid)
          FROM pg_constraint WHERE connamespace = 'public'::regnamespace
        UNION SELECT indexdef FROM pg_indexes
          WHERE schemaname = 'public' AND indexdef !~ 'WHERE|COLLATE|USING gin'
        ORDER BY 1`);
      return rows;
    }
    const wanted = await shapeAfter(await diffModels('postgresql', '', readModels()));
    expect(wanted.length).toBeGreaterThan(100);
    expect(await shapeAfter(allMigrations('postgresql'))).toEqual(wanted);
  });
});

test('several processes may migrate one database at once', async () => {
  const board = await newBoard();
  const databases = await Promise.all([open(board), open(board), open(board)]);
  const applied = await databases[0].rows(
    sql`SELECT migration_name FROM _prisma_migrations ORDER BY 1`,
  );
  await Promise.all(databases.map((db) => db.close()));
  expect(applied.flat()).toEqual(namesOf('sqlite'));
});

test('a database from a newer release is refused', async () => {
  const board = await newBoard();
  const db = await open(board);
  await db.writeSql((tx) =>
    tx.run(sql`INSERT INTO _prisma_migrations (id, checksum, migration_name)
      VALUES ('id', 'sum', '9999_future')`),
  );
  await db.close();
  await expect(open(board)).rejects.toThrow(/newer release .*9999_future/);
});
