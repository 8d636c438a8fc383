import type { SqlReader } from '../../src/platform/db/database.js';
import { Sql } from '../../src/platform/db/sql.js';
import { ON_POSTGRES } from './database.js';

/** How the database would run the statement, with one step in each line. */
export async function planOf(reader: Pick<SqlReader, 'rows'>, { text, values }: Sql) {
  const explained = new Sql(`EXPLAIN ${ON_POSTGRES ? '' : 'QUERY PLAN'} ${text}`, values);
  return (await reader.rows(explained)).map((step) => step.at(-1)).join('\n');
}
