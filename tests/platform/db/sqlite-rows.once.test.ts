// The rows that the aggregate gathers are those that the library gives by itself.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { openSqliteFile } from '../../../src/platform/db/sqlite-library.js';
import { queriesOn } from '../../../src/platform/db/sqlite-rows.js';

const handle = openSqliteFile(':memory:');
handle.exec('CREATE TABLE items (id INTEGER PRIMARY KEY, a, b); CREATE INDEX by_a ON items (a)');
const prepare = queriesOn(handle);
afterAll(() => void handle.close());

const QUERIES = [
  'SELECT * FROM items WHERE id > ? ORDER BY a, id',
  'SELECT b, id, id FROM items WHERE id > ? ORDER BY b DESC, id DESC',
  '\n SELECT id, a FROM items WHERE id > ? ORDER BY b, id LIMIT 5 OFFSET 1',
  'SELECT x.id, y.id FROM items x JOIN items y ON x.a = y.b WHERE x.id > ? ORDER BY 2 DESC, 1',
  'SELECT typeof(a), count(*) FROM items WHERE id > ? GROUP BY 1 ORDER BY 2 DESC, 1',
  'SELECT id FROM items WHERE id > ? UNION ALL SELECT -id FROM items ORDER BY 1 DESC',
  'SELECT max(a) FROM items WHERE id > ?',
  'WITH some AS (SELECT * FROM items WHERE id > ?) SELECT * FROM some ORDER BY id DESC',
];

const cell = fc.oneof(
  fc.constantFrom(null, 0, 1, ''),
  fc.maxSafeInteger(),
  fc.double({ noNaN: true }),
  fc.string({ unit: 'grapheme' }),
);

test.each(QUERIES)('%s', (text) => {
  const [query, plain] = [prepare(text), handle.prepare(text).raw()];
  const insert = handle.prepare('INSERT INTO items (a, b) VALUES (?, ?)');
  fc.assert(
    fc.property(fc.array(fc.tuple(cell, cell), { maxLength: 20 }), fc.nat(5), (rows, after) => {
      handle.exec('DELETE FROM items');
      for (const row of rows) insert.run(row);
      expect(query([after])).toEqual(plain.all([after]));
    }),
    { seed: 2026, numRuns: 50 },
  );
});

test('a statement that fails half-way leaves no rows for the next', () => {
  const query = prepare('SELECT json(value) FROM json_each(?)');
  expect(() => query(['["1", "not JSON"]'])).toThrow(/malformed JSON/);
  expect(query(['["2"]'])).toEqual([['2']]);
});
