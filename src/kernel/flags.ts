// Every bit of `event._flags` is allotted here.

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
export const SUSPENDED = 256;
/** It is a `Revocable`. */
export const REVOCABLE = 512;
/** Its combination is a `Condition`, whose value is made as it fires. */
export const CONDITION = 1024;
/** A timeout that is due now, or never, and so stays out of the scheduler. */
export const UNSCHEDULED = 2048;

// Of a process.
/** Its generator comes from a `function*`, and is no iterator of another kind. */
export const NATIVE = 1 << 13;
export const HAS_HELD_INTERRUPTS = 1 << 14;

// Of a process or a timeout: the bits from here up hold a serial number, within its context.
export const SERIAL_SHIFT = 15;
/** At this serial number a new context begins. It is low, so V8 meets the case before optimizing. */
export const LAST_SERIAL = 1023;

// Of a claim, which has no serial number.
/** It was withdrawn because another claim served its process. */
export const SERVED_ELSEWHERE = 1 << 12;
/** Its grant evicted a holder, so undoing it would leave a trace. */
export const EVICTING = 1 << 13;
export const EVICTED = 1 << 14;
/** It carries on a job that was served before. */
export const RESUMED = 1 << 15;
/** It was made with `preempt: false`. */
export const NO_PREEMPT = 1 << 16;
/** Its job has ended, so an eviction no longer concerns its process. */
export const ABANDONED = 1 << 17;
/** All its units are of crews whose shift has ended. */
export const OVERTIME = 1 << 18;
/** A claim with alternatives that has waited for them. */
export const QUEUED = 1 << 19;
