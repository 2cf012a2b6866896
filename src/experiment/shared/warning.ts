import type { Mistake } from "../../checks/warner.ts";

/** A reason to doubt a scenario's figures. */
export interface Warning {
  /** What is wrong. Later releases may add kinds. */
  kind:
    | "unstable"
    | "unfinished"
    | "deadlock"
    | "pooled"
    | "gave-up"
    | "idle"
    | "missing"
    | "constant"
    | "stream"
    | "option"
    | "promise"
    | "input"
    | "unrepeatable"
    | "warm-up"
    | "debug"
    | "mismatch"
    | "failed"
    | "undecided";
  /** The name of the scenario. */
  scenario: string;
  /** What was seen, and what to do next. */
  message: string;
  /** The metrics that it puts in doubt, if any. They are marked wherever they are shown. */
  metrics?: string[];
}

/** @internal A warning before it is given its scenario. */
export type BareWarning = Omit<Warning, "scenario">;

/** @internal What is said against an input holds for every scenario, so only the first has it. */
export function withInputsOnce(warnings: Warning[]): Warning[] {
  const seen = new Set<string>();
  return warnings.filter(({ kind, message }) =>
    kind !== "input" || seen.size < seen.add(message).size
  );
}

/** @internal Three digits, which is all that a message needs. */
export function roughly(value: number): string {
  return String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));
}

/** @internal "3 of 20 replications". */
export function someOf(count: number, total: number): string {
  return total === 1 ? "the one replication" : `${count} of ${total} replications`;
}

/** @internal */
export function asWarning({ kind, what, cure }: Mistake): BareWarning {
  return { kind, message: `${what[0].toUpperCase()}${what.slice(1)}; ${cure}.` };
}
