// The bits of `event._flags`. Files copy what they use into constants of their own, as V8 folds
// those into its code, but loads and checks an import each time.

// An event's state is the last of these that is set. With none, it is idle.
export const SCHEDULED = 1;
export const PROCESSED = 2;
export const CANCELLED = 4;
export const NOT_IDLE = SCHEDULED | PROCESSED | CANCELLED;
export const OVER = PROCESSED | CANCELLED;

export const FAILED = 8;
/** Its failure was received. */
export const DEFUSED = 16;
/** Something has waited for it. Only debug mode reads this. */
export const AWAITED = 32;
/** No one waiter may call it off: it was made with `keep: true`, or others have its value too. */
export const KEEP = 64;
/** Other events decide it, through its `_combination`. */
export const COMBINED = 128;
/** A combination that does nothing until someone waits for it again. */
export const SET_ASIDE = 256;
/** It is a `Revocable`. */
export const REVOCABLE = 512;
/** Its combination is a `Condition`, whose value is made as it fires. */
export const CONDITION = 1024;
/** A timeout that is due now, or never, and so stays out of the scheduler. */
export const UNSCHEDULED = 2048;

/** The bits from here up are for each subclass to use as it likes. */
export const FIRST_OWN_FLAG = 4096;
/** A timeout or process keeps its serial number from this bit up. */
export const SERIAL_SHIFT = 15;
/** A new home counts on from here. That comes early, so V8 has seen it before it optimizes. */
export const LAST_SERIAL = 1023;
