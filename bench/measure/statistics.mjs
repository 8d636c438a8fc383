/** By nearest rank. */
export const percentile = (values, share) =>
  Float64Array.from(values).toSorted()[Math.ceil(values.length * share) - 1];

export function median(values) {
  const sorted = Float64Array.from(values).toSorted();
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}
