// Connections whose reads are costly are read one at a time, for the whole process.

export interface Reader {
  /** What it has cost so far. The cheapest goes first, so that a flood keeps no usual body waiting. */
  cost: () => number;
  /** Whether its read takes many milliseconds, so that others need more than a round after it. */
  isSlow: () => boolean;
  resume: () => void;
}

const REST_MS = 50;

const waiting = new Set<Reader>();
let isGivingTurns = false;

function giveTurn(): void {
  isGivingTurns = waiting.size > 0;
  if (!isGivingTurns) return;
  const reader = [...waiting].reduce((best, next) => (next.cost() < best.cost() ? next : best));
  waiting.delete(reader);
  if (reader.isSlow()) setTimeout(giveTurn, REST_MS);
  else setImmediate(giveTurn);
  reader.resume();
}

export function waitToRead(reader: Reader): void {
  waiting.add(reader);
  if (!isGivingTurns) setImmediate(giveTurn);
  isGivingTurns = true;
}
