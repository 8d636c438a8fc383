import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { onTestFinished } from 'vitest';

/** TEST_DATABASE=postgres runs every test on PostgreSQL. */
export const ON_POSTGRES = process.env.TEST_DATABASE === 'postgres';

export type Cleanup = (step: () => void | Promise<void>) => void;

export function tempDir(cleanup: Cleanup = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'shoebox-test-'));
  cleanup(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

async function administer(statement: string) {
  const client = new pg.Client(process.env.TEST_POSTGRES_URL);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** The URL of a new, empty PostgreSQL database. Suites that need one use `describeWith(['initdb'])`. */
export async function newPostgresDatabase(cleanup: Cleanup = onTestFinished) {
  const name = `shoebox_${randomBytes(8).toString('hex')}`;
  await administer(`CREATE DATABASE ${name}`);
  cleanup(() => administer(`DROP DATABASE ${name} WITH (FORCE)`));
  const url = new URL(process.env.TEST_POSTGRES_URL!);
  url.pathname = name;
  return url.href;
}

/** An empty board, on the database that this run tests. */
export async function newBoard(cleanup: Cleanup = onTestFinished) {
  return {
    dataDir: tempDir(cleanup),
    databaseUrl: ON_POSTGRES ? await newPostgresDatabase(cleanup) : undefined,
  };
}
