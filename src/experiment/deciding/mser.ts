/**
 * MSER(d) for each cut d up to `most`: the squared distances of the later batch means from their
 * mean, over the square of their number.
 */
export function mser(batches: number[], most: number): number[] {
  // Once a series has come to rest, rounding must not pick the cut.
  const dust = 1e-7 * batches.reduce((size, value) => Math.max(size, Math.abs(value)), 0);
  return Array.from({ length: most + 1 }, (_, cut) => {
    const rest = batches.slice(cut);
    const mean = rest.reduce((sum, value) => sum + value, 0) / rest.length;
    const squares = rest.reduce((sum, value) => sum + (value - mean) * (value - mean), 0);
    return squares <= dust * dust * rest.length ? 0 : squares / (rest.length * rest.length);
  });
}

/** The first cut with the least MSER. */
export function bestCut(batches: number[], most: number): number {
  const scores = mser(batches, most);
  return scores.indexOf(Math.min(...scores));
}
