// A worker thread that runs statements on a read-only connection. `sqlite-threads.ts` starts it.
import { parentPort, workerData } from 'node:worker_threads';
import { errorCode } from '../errors/error-code.js';
import { openSqliteFile } from './sqlite-library.js';
import { queriesOn, type Query } from './sqlite-rows.js';

export interface Statement {
  text: string;
  values: unknown[];
}

/** SQLite's errors lose their message and code on the way between threads. */
export type Outcome = { rows: unknown[][] } | { message: string; code: string | undefined };

const handle = openSqliteFile(String(workerData), { readonly: true });

const MOST_PREPARED = 50;
const prepare = queriesOn(handle);
const statements = new Map<string, Query>();

function prepared(text: string): Query {
  let statement = statements.get(text);
  if (!statement) {
    if (statements.size === MOST_PREPARED) statements.clear();
    statement = prepare(text);
    statements.set(text, statement);
  }
  return statement;
}

function run({ text, values }: Statement): Outcome {
  try {
    return { rows: prepared(text)(values) };
  } catch (error) {
    return { message: String(error), code: errorCode(error) };
  }
}

parentPort?.on('message', (message: Statement | 'close') => {
  if (message === 'close') {
    handle.close();
    parentPort?.close();
  } else {
    parentPort?.postMessage(run(message), []);
  }
});
