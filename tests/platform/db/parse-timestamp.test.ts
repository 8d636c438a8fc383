import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseTimestamp } from '../../../src/platform/db/parse-timestamp.js';

const asPostgresWritesIt = (time: Date) =>
  time
    .toISOString()
    .replace('T', ' ')
    .replace(/\.?0{0,3}Z$/, '');

test('any storable time is read back to the millisecond', () => {
  const range = { min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true };
  fc.assert(
    fc.property(fc.date(range), (time) => {
      expect(parseTimestamp(asPostgresWritesIt(time))).toBe(time.getTime());
    }),
    { seed: 1, numRuns: 2000, examples: [[new Date('2024-05-31T18:00:10Z')], [range.min]] },
  );
});
