const ZERO = 48;

/** Places past the end count as zeros, since PostgreSQL drops those of a fraction. */
function digitsAt(text: string, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    value = value * 10 + (at < text.length ? text.charCodeAt(at) - ZERO : 0);
  }
  return value;
}

/** Reads `2024-05-31 18:00:00.25` as UTC, several times faster than `Date.parse`. */
export function parseTimestamp(text: string): number {
  const year = digitsAt(text, 0, 4);
  // Date.UTC would take such a year for one of the 1900s.
  if (year < 100) return Date.parse(`${text.replace(' ', 'T')}Z`);
  return Date.UTC(
    year,
    digitsAt(text, 5, 2) - 1,
    digitsAt(text, 8, 2),
    digitsAt(text, 11, 2),
    digitsAt(text, 14, 2),
    digitsAt(text, 17, 2),
    digitsAt(text, 20, 3),
  );
}
