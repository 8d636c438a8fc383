// What the files of an export share. Rows are read a batch at a time, as fast as the client takes them.
import { setImmediate } from 'node:timers/promises';

/** A row can hold 80 kB of text. */
const BATCH = 25;

/** `read` gives the next few rows after an id. */
export async function* inBatches<Row>(
  read: (afterId: number, limit: number) => Promise<Row[]>,
  idOf: (row: Row) => number,
): AsyncGenerator<Row> {
  let rows = await read(0, BATCH);
  for (let last = rows.at(-1); last; last = rows.at(-1)) {
    yield* rows;
    // On SQLite not every read waits, so other requests get their turn here.
    await setImmediate();
    rows = await read(idOf(last), BATCH);
  }
}

export async function* jsonList<Row>(
  rows: AsyncIterable<Row>,
  toRecord: (row: Row) => object,
): AsyncGenerator<string> {
  let before = '[\n';
  for await (const row of rows) {
    yield before + JSON.stringify(toRecord(row), null, 2);
    before = ',\n';
  }
  yield before === '[\n' ? '[]\n' : '\n]\n';
}
