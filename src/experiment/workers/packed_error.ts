// An error as plain JSON, since its class would not survive the way from a thread or a process.

import {
  type ErrorKind,
  errorKindOf,
  SpinError,
  TicklessError,
  TicklessRangeError,
  TicklessSyntaxError,
  TicklessTypeError,
} from "../../checks/errors.ts";

export interface PackedError {
  name: string;
  message: string;
  stack: string;
  code?: string;
  /** If it is one of ours. */
  kind?: ErrorKind;
}

const OURS: Record<ErrorKind, new (message: string) => Error> = {
  error: TicklessError,
  type: TicklessTypeError,
  range: TicklessRangeError,
  syntax: TicklessSyntaxError,
  spin: SpinError,
};
const BUILT_IN = [TypeError, RangeError, SyntaxError, ReferenceError];

export function packError(error: unknown): PackedError {
  const { name = "Error", message = String(error), stack = message, code } = Object(error);
  return { name, message, stack, code, kind: errorKindOf(error) };
}

export function unpackError({ name, message, stack, code, kind }: PackedError): Error {
  const Class = (kind && OURS[kind]) ?? BUILT_IN.find((each) => each.name === name) ?? Error;
  const error = Object.assign(new Class(message), code === undefined ? {} : { code });
  if (error.name !== name) error.name = name;
  error.stack = stack;
  return error;
}
