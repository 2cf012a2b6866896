// What a model's files and fits gave notice of, on its way to the warnings of that model's results.

export interface Notice {
  text: string;
  /** What one call fitted. If a model declares any of them as an input, that speaks for itself. */
  fitted?: readonly { warnings: readonly string[] }[];
  /** Whether a model with busy days has met it. */
  asksForBusyDays?: boolean;
}

const MOST_UNCLAIMED = 50;
const collectors = new Set<Notice[]>();
/** Given since a model was last defined, and while none was being loaded. */
let unclaimed: Notice[] = [];
/** By a model's `setup`, which a copy of the model shares. */
const byModel = new WeakMap<object, Notice[]>();

/** `printed` names the file as the program did, and `kept` by what is the same on any machine. */
export function giveNotice(printed: string, kept: string): void {
  for (const notices of collectors) notices.push({ text: kept });
  if (collectors.size > 0) return;
  console.warn(printed);
  unclaimed = [...unclaimed, { text: kept }].slice(-MOST_UNCLAIMED);
}

/** A program may fit much that no model uses, so this counts only while one is loaded or set up. */
export function giveFitNotice(notice: Notice): void {
  for (const notices of collectors) notices.push(notice);
  if (collectors.size === 0) console.warn(notice.text);
}

/** Has notices go to this list, and not be printed, until the function that it gives is called. */
export function collectNotices(notices: Notice[]): () => void {
  collectors.add(notices);
  return () => void collectors.delete(notices);
}

/** A new model is taken to rest on what the program has read since it defined the last. */
export function claimNotices(setup: object): void {
  if (!byModel.has(setup)) byModel.set(setup, unclaimed.splice(0));
}

export function addNotices(setup: object, notices: Notice[]): void {
  byModel.set(setup, [...noticesOf(setup), ...notices]);
}

export function noticesOf(setup: object): Notice[] {
  return byModel.get(setup) ?? [];
}
