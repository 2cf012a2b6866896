// The bits of `event._flags`.

export const FAILED = 1;
/** Its failure was received. */
export const DEFUSED = 2;
/** Made with `keep: true`. */
export const KEEP = 4;
/** Something has waited for it. Only debug mode reads this. */
export const AWAITED = 8;
/** It had several waiters when it was processed, or has had one since, so none may undo it. */
export const SHARED = 16;
/** A request that has evicted a holder. */
export const EVICTOR = 32;
/** A request that has lost its units to another, or to a cut in capacity. */
export const EVICTED = 64;
/** A request whose eviction no longer concerns its process. */
export const FORGOTTEN = 128;
/** A request that carries on a job that was evicted. */
export const RESUMED = 256;
/** A request made with `preempt: false`. */
export const POLITE = 512;
/** A claim that was withdrawn because another served its process. */
export const SPARE = 1024;
