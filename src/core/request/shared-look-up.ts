// Requests come in bursts, such as a page's pictures, so those of one turn of the event loop share
// a statement. It starts after the last of them arrived, and nothing of it is remembered.
import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Database } from '../../platform/db/database.js';
import type { Sql } from '../../platform/db/sql.js';
import type { Platform } from '../../platform/platform.js';
import { oncePer } from './context.js';

const MOST_KEYS = 100;

type KeyedRow = [key: string, ...more: unknown[]];
type Statement = (platform: Platform, grant: string | null, keys: string[]) => Sql;
type LookUp<Row> = (
  platform: Platform,
  grant: string | null,
  key: string,
) => Promise<Row | undefined>;

interface Group<Row> {
  keys: string[];
  rows: Promise<Row[]>;
}

/** `statement` selects a row for each key that it finds. Only look-ups with the same grant share one. */
export function sharedLookUp<Row extends KeyedRow>(statement: Statement): LookUp<Row> {
  const gatheringOf = oncePer((_db: Database) => new Map<string | null, Group<Row>>());

  function startGroup(platform: Platform, grant: string | null): Group<Row> {
    const gathering = gatheringOf(platform.db);
    const keys: string[] = [];
    const rows = endOfTurn().then(() => {
      gathering.delete(grant);
      return platform.db.rows<Row>(statement(platform, grant, keys));
    });
    const group = { keys, rows };
    gathering.set(grant, group);
    return group;
  }

  return (platform, grant, key) => {
    const open = gatheringOf(platform.db).get(grant);
    const group = open && open.keys.length < MOST_KEYS ? open : startGroup(platform, grant);
    group.keys.push(key);
    return group.rows.then((rows) => rows.find((row) => row[0] === key));
  };
}
