/** A prime, so that the steps reach every item, and two in a row lie far apart. */
const STRIDE = 7919;

/** Gives a function that scatters over 0 to `count` - 1, in the same order for every side. */
export function scatter(count) {
  let turn = 0;
  return () => (turn++ * STRIDE) % count;
}

export function inTurn(items) {
  const nextIndex = scatter(items.length);
  return () => items[nextIndex()];
}
