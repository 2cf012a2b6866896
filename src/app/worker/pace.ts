// How fast a run plays at first.

/** A run takes at most this many seconds, and at least so many. */
const [LONGEST, SHORTEST] = [120, 20];
/** What the eye can follow in a second, and what a slow computer can. */
const [MOVES_A_SECOND, RECORDS_A_SECOND] = [5, 40_000];
/** For a run that is too long to be shown whole: records a second that keep the picture lively. */
const LIVELY = 500;

/** What a trial run got through. `length` is that of the whole run, which may be `Infinity`. */
export interface TrialRun {
  time: number;
  moves: number;
  records: number;
  length: number;
}

/** The speeds on offer are 1, 2, 5, 10 and so on. */
export function speedAt(notch: number): number {
  return Number(`${[1, 2, 5].at(notch % 3)}e${Math.floor(notch / 3)}`);
}

/** The first notch whose speed is at least this. */
export function notchOf(speed: number): number {
  const notch = Math.floor(3 * Math.log10(speed)) - 1;
  return [0, 1, 2, 3].map((up) => notch + up).find((each) => speedAt(each) >= speed)!;
}

/** The model time that one second should show. */
export function paceOf({ time, moves, records, length }: TrialRun): number {
  const forTheEye = MOVES_A_SECOND * time / Math.max(moves || records / 2, 1);
  const isTooLong = records / time * length / LONGEST > RECORDS_A_SECOND;
  const forTheStory = isTooLong ? LIVELY * time / records : length / LONGEST;
  const pace = Math.max(
    Math.min(forTheEye, length / SHORTEST),
    length < Infinity ? forTheStory : 0,
  );
  return pace > 0 && pace < Infinity ? speedAt(notchOf(pace)) : 1;
}
