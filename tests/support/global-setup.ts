import { findProgram } from './find-program.js';
import { startPostgres } from './postgres.js';

/** Starts one PostgreSQL server for all tests, unless TEST_POSTGRES_URL names one. */
export default async function setup() {
  if (process.env.TEST_POSTGRES_URL) return undefined;
  if (!findProgram('initdb') && process.env.TEST_DATABASE !== 'postgres') return undefined;
  const postgres = await startPostgres();
  process.env.TEST_POSTGRES_URL = postgres.url;
  return postgres.remove;
}
