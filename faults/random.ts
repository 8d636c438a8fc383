import { createHash } from 'node:crypto';

/** A whole number from 0 up to, but not including, `below`. */
export type Random = (below: number) => number;

/** The same seed gives the same numbers. */
export function seeded(seed: string): Random {
  let drawn = 0;
  return (below) =>
    createHash('sha256').update(`${seed} ${drawn++}`).digest().readUInt32BE() % below;
}

/** Deals the cards in a random order, and again when they run out, so each comes up soon. */
export function* deal<Card>(random: Random, cards: readonly Card[]): Generator<Card, never> {
  for (;;) {
    const left = [...cards];
    while (left.length > 0) yield* left.splice(random(left.length), 1);
  }
}
