// Times and the states of places, in words.
import { secondsIn } from "../../data/table/times.ts";
import { MONTHS } from "../../data/time/clock.ts";
import { Dates } from "../../data/time/dates.ts";
import type { Outline } from "../../experiment/model/model.ts";
import type { Reading, Shape } from "../worker/protocol.ts";

const WHOLE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const BRIEF = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const FINE = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 8 });

/** It has more digits where it would pass for `whole`, as a share of 0.9996 would for 1. */
export function numberText(value: number, whole = 1): string {
  return briefly(value) === briefly(whole) && value !== whole ? FINE.format(value) : briefly(value);
}

function briefly(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return value.toExponential(2);
  return (size >= 1000 || Number.isInteger(value) ? WHOLE : BRIEF).format(value + 0);
}

export function spanText(time: number, unit: string): string {
  return `${numberText(time)} ${time === 1 ? unit.replace(/(?<=[a-z]{3})s$/, "") : unit}`;
}

/** Without a calendar, a clock shows the time gone by: nobody has said that time 0 is midnight. */
export function clockOf({ calendar, timeUnit }: Outline, pace: number): (time: number) => string {
  const dates = calendar && new Dates(calendar);
  const unit = secondsIn(timeUnit.trim().toLowerCase()) ?? NaN;
  const digits = Math.min(Math.max(Math.ceil(-Math.log10(pace / 5)), 0), 12);
  const plain = new Intl.NumberFormat("en-US", {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
  return (time) => {
    if (dates?.covers(time)) {
      const [weekday, year, month, day, clock] = dates.readable(time).split(/[ -]/);
      const shown = clock.slice(0, pace * unit < 60 ? 8 : 5);
      return `${weekday} ${+day} ${MONTHS[+month - 1]} ${year}, ${shown}`;
    }
    // Rounded up, it would show a time whose events the picture does not have yet.
    const past = Math.floor(time * 10 ** digits + 1e-9) / 10 ** digits;
    if (!(unit <= 3600 && pace * unit >= 30)) return `${plain.format(past)} ${timeUnit}`;
    const minutes = Math.floor(time * unit / 60 + 1e-9);
    const [days, hours] = [Math.floor(minutes / 1440), Math.floor(minutes / 60) % 24];
    return `${days > 0 ? `${days} d ` : ""}${hours} h ${String(minutes % 60).padStart(2, "0")} min`;
  };
}

/** In letters of the usual width. Capitals are wider, and most signs of East Asia twice as wide. */
export function widthOf(text: string): number {
  const of = (sign: string) => sign >= "\u2e80" ? 1.8 : /[\p{Lu}mw]/u.test(sign) ? 1.3 : 0.93;
  return [...text].reduce((sum, sign) => sum + of(sign), 0);
}

/** Text that needs more lines loses its middle, as names tend to differ at their ends. */
export function linesOf(text: string, width: number, most = 5): string[] {
  const lines = [""];
  const words = text.split(/(?<=[ _/-])/);
  for (const part of words.flatMap((word) => widthOf(word) > width ? [...word] : word)) {
    if (widthOf((lines.at(-1) + part).trimEnd()) > width) lines.push("");
    lines[lines.length - 1] += part;
  }
  if (lines.length <= most) return lines;
  const signs = [...text].length > 400
    ? [...text].toSpliced(200, [...text].length - 400)
    : [...text];
  const kept = Math.floor((signs.length - 3) / 2);
  if (kept < 1) return ["…"];
  return linesOf([...signs.slice(0, kept), "…", ...signs.slice(-kept)].join(""), width, most);
}

/** What a place holds, what is amiss with it, and who waits there. */
export function describe(shape: Shape, reading: Reading): [string, string, string] {
  const { amount, capacity, waiting, blocked, free, down, value = "", rate } = reading;
  const [count, gets] = [numberText(amount, capacity), waiting - blocked];
  const queue = [
    gets > 0 && `${numberText(gets)} waiting`,
    blocked > 0 && `${numberText(blocked)} blocked`,
  ].filter(Boolean).join(", ");
  const outOf = (most: number) => most < Infinity ? `${count} of ${numberText(most)}` : count;
  const closed = capacity === 0 ? "closed" : "";
  if (shape === "resource") {
    const out = down === Infinity ? "all out" : `${numberText(down)} out`;
    const isPlain = amount + free + down === capacity && capacity > 0;
    const state = amount === 0 && capacity === 0 ? "" : `${isPlain ? outOf(capacity) : count} busy`;
    const extra = amount + free + down - capacity;
    const finishing = extra > 0 ? `${numberText(extra)} finishing` : "";
    return [state, down > 0 ? out : closed || finishing, queue];
  }
  if (shape === "processor") {
    return [
      `${count} ${amount === 1 ? "job shares" : "jobs share"} ${numberText(capacity)}`,
      "",
      queue,
    ];
  }
  const out = down > 0 ? `${numberText(down)} out` : closed;
  if (shape === "fleet") return [`${outOf(capacity)} busy`, out, queue];
  if (shape === "load") return [`${outOf(capacity)} in use`, out || String(value), queue];
  if (shape === "activity") return [`${count} under way`, "", ""];
  if (shape === "queue") return ["", "", queue || "none waiting"];
  if (shape === "gate") return ["", "", queue || "none waiting"];
  if (shape === "state") return [typeof value === "number" ? numberText(value) : value, "", queue];
  if (shape === "level") return [`${count} now`, "", ""];
  const full = closed || (amount >= capacity ? "full" : amount === 0 ? "empty" : "");
  const trend = rate ? rate > 0 ? "rising" : "falling" : "";
  if (shape === "container") {
    return [
      outOf(capacity),
      trend || full || String(value) || (capacity < Infinity ? "" : "no limit"),
      queue,
    ];
  }
  const items = outOf(capacity) + (amount === 1 && capacity === Infinity ? " item" : " items");
  return [items, shape === "belt" ? String(value) || full : full, queue];
}
