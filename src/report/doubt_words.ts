// What each kind of warning means to someone who did not write the model.

/** A few words to stand beside a figure, and what follows from them. */
const WORDS: Record<string, [mark: string, meaning: string]> = {
  unstable: [
    "never settles",
    "a queue or a level keeps growing, so the figures depend on how long the run is",
  ],
  unfinished: [
    "many left waiting",
    "many were still waiting at the end, so the waits look shorter than they are",
  ],
  deadlock: ["work got stuck", "some work got stuck for good, so the figures leave it out"],
  pooled: [
    "busy runs count too little",
    "each run counts once, however busy it was, so the average customer meets something else",
  ],
  "gave-up": [
    "leaves out those who gave up",
    "a wait counts only those who were served, and many gave up",
  ],
  idle: ["includes idle time", "the work ran out early, and the idle time dilutes the averages"],
  missing: ["some runs gave none", "some runs gave no figure, and are left out of it"],
  constant: ["never varied", "the runs did not vary, so the margins say nothing of chance"],
  "warm-up": ["not warmed up", "the start of the run, when all is empty, still shows in it"],
  input: [
    "rests on doubtful data",
    "there are doubts about the data that it rests on",
  ],
  mismatch: ["differs from the log", "the model does not reproduce what was observed"],
  failed: ["a run failed", "a run stopped with an error, or gave no figures"],
  failures: ["some runs failed", "the runs that failed are left out, which can flatter the rest"],
};

export function hasWords(kind: string): boolean {
  return Object.hasOwn(WORDS, kind);
}

export function markFor(kind: string): string {
  return WORDS[kind]?.[0] ?? `warning: ${kind}`;
}

/** "! never settles; many left waiting", or nothing. */
export function marksOf(kinds: string[]): string {
  return kinds.length > 0 ? `! ${kinds.map(markFor).join("; ")}` : "";
}

export function meaningOf(kind: string): string {
  return WORDS[kind]?.[1] ?? `there is a warning of the kind "${kind}"`;
}
