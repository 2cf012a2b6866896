/** The operations up to the first wrong one, what they did, and what was wrong. */
export interface Counterexample<O> {
  operations: O[];
  calls: string[];
  problem: string;
}

/** Drops ever smaller stretches of operations, as long as the rest still goes wrong. */
export function shrink<O>(
  mistake: Counterexample<O>,
  findMistake: (operations: O[]) => Counterexample<O> | undefined,
): Counterexample<O> {
  for (let before = Infinity; mistake.operations.length < before;) {
    before = mistake.operations.length;
    for (let size = before >> 1; size > 0; size >>= 1) {
      for (let start = 0; start < mistake.operations.length;) {
        const smaller = findMistake(mistake.operations.toSpliced(start, size));
        if (smaller === undefined) start += size;
        else mistake = smaller;
      }
    }
  }
  return mistake;
}
