// What a model's files gave notice of, on its way to the warnings of that model's results.

const MOST_UNCLAIMED = 50;
const collectors = new Set<string[]>();
/** Given since a model was last defined, and while none was being loaded. */
let unclaimed: string[] = [];
/** By a model's `setup`, which a copy of the model shares. */
const byModel = new WeakMap<object, string[]>();

/** `printed` names the file as the program did, and `kept` by what is the same on any machine. */
export function giveNotice(printed: string, kept: string): void {
  for (const notices of collectors) notices.push(kept);
  if (collectors.size > 0) return;
  console.warn(printed);
  unclaimed = [...unclaimed, kept].slice(-MOST_UNCLAIMED);
}

/** Has notices go to this list, and not be printed, until the function that it gives is called. */
export function collectNotices(notices: string[]): () => void {
  collectors.add(notices);
  return () => void collectors.delete(notices);
}

/** A new model is taken to rest on what the program has read since it defined the last. */
export function claimNotices(setup: object): void {
  if (!byModel.has(setup)) byModel.set(setup, unclaimed.splice(0));
}

export function addNotices(setup: object, notices: string[]): void {
  byModel.set(setup, [...noticesOf(setup), ...notices]);
}

export function noticesOf(setup: object): string[] {
  return byModel.get(setup) ?? [];
}
