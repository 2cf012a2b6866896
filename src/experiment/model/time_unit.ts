// A model's `timeUnit` is free text. Most of it names a unit of the clock.

const UNITS: [name: string, spelling: RegExp, seconds: number][] = [
  ["milliseconds", /^(ms|millis(ec(ond)?s?)?)$/, 0.001],
  ["seconds", /^s(ec(ond)?s?)?$/, 1],
  ["minutes", /^min(ute)?s?$/, 60],
  ["hours", /^(h|hrs?|hours?)$/, 3600],
  ["days", /^(d|days?)$/, 86_400],
  ["weeks", /^(wks?|weeks?)$/, 604_800],
  ["months", /^months?$/, NaN],
  ["years", /^(yrs?|years?)$/, NaN],
];

function find(timeUnit: string) {
  return UNITS.find(([, spelling]) => spelling.test(timeUnit.trim().toLowerCase()));
}

/** "minutes" for "min". */
export function unitNamed(timeUnit: string): string | undefined {
  return find(timeUnit)?.[0];
}

/** How much model time is an hour. */
export function hourIn(timeUnit: string): number | undefined {
  return 3600 / (find(timeUnit)?.[2] ?? NaN) || undefined;
}
