// A number sent for a text becomes that text. JSON.parse alone would lose digits, or the ".0".

const MAY_DIFFER = /:\s*-?(\d+[.e]|\d{16})/i;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(:\s*)(-?\d[\d.e+-]*)/gi;

/** What Python's `str()` gives for a JSON number. */
function pythonSpelling(literal: string): string {
  if (!/[.e]/i.test(literal)) return literal;
  const value = Number(literal);
  const size = Math.abs(value);
  if (size === Infinity) return value > 0 ? 'inf' : '-inf';
  if (size >= 1e16 || (size > 0 && size < 1e-4)) {
    return value.toExponential().replace(/(?<=e[+-])\d$/, '0$&');
  }
  if (Object.is(value, -0)) return '-0.0';
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

/** Parses JSON, and gives an object's number as a text where JavaScript would spell it otherwise. */
export function parseKeepingDigits(json: string): unknown {
  const value: unknown = JSON.parse(json);
  if (!MAY_DIFFER.test(json)) return value;
  const quoted = json.replace(STRING_OR_NUMBER, (all, colon?: string, literal?: string) => {
    if (!literal) return all;
    const spelling = pythonSpelling(literal);
    return spelling === String(Number(literal)) ? all : `${colon}"${spelling}"`;
  });
  return JSON.parse(quoted);
}
