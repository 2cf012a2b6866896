// The errors that Tickless throws. Each has the name of the built-in error that it extends, and is
// printed as one, so a program can treat it as such.

/** A program can load two copies of Tickless, whose classes differ. Both have this symbol. */
const KIND: unique symbol = Symbol.for("tickless.errorKind");

/** The classes below, as a word that can pass between copies and threads. */
export type ErrorKind = "error" | "type" | "range" | "syntax" | "spin";

/** Something could not be done. The message gives the cause and the cure. */
export class TicklessError extends Error {
  static override readonly name: string = "Error";
  get [KIND](): ErrorKind {
    return "error";
  }
}

export class TicklessTypeError extends TypeError {
  static override readonly name: string = "TypeError";
  get [KIND](): ErrorKind {
    return "type";
  }
}

export class TicklessRangeError extends RangeError {
  static override readonly name: string = "RangeError";
  get [KIND](): ErrorKind {
    return "range";
  }
}

export class TicklessSyntaxError extends SyntaxError {
  static override readonly name: string = "SyntaxError";
  get [KIND](): ErrorKind {
    return "syntax";
  }
}

/** Debug mode stopped a model that would never have let its clock move on. */
export class SpinError extends TicklessError {
  static override readonly name: string = "Error";
  override get [KIND](): ErrorKind {
    return "spin";
  }
}

/** Which of our errors it is, from any copy of Tickless. Nothing for a user's or the runtime's. */
export function errorKindOf(error: unknown): ErrorKind | undefined {
  return Object(error)[KIND];
}

export function isTicklessError(error: unknown): error is Error {
  return errorKindOf(error) !== undefined;
}
