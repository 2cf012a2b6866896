// Which parts of the minified script are which lines of the model, so that a page can place a fault.
import type { SourceLine } from "../stand_ins/host.ts";

/** What the model's own files are called in a source map. */
export const OWN = "model:///";
/** Each step from the model's file to the script hands its map on to the next. */
export const SOURCE_MAP = { sourcemap: "inline", sourcesContent: false };
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** Of a source map, only where each of the model's lines begins and ends. */
export function sourceLinesOf(map: string): SourceLine[] {
  const { sources, mappings } = JSON.parse(map) as { sources: string[]; mappings: string };
  const files = sources.map((name) =>
    name.startsWith(OWN) ? decodeURIComponent(name.slice(OWN.length)) : undefined
  );
  const lines: SourceLine[] = [];
  let [source, line, latest] = [0, 0, ""];
  mappings.split(";").forEach((segments, row) => {
    let column = 0;
    for (const segment of segments.split(",")) {
      const [across = 0, toSource = 0, down = 0] = numbersIn(segment);
      [column, source, line] = [column + across, source + toSource, line + down];
      const place = files[source] === undefined ? "" : `${files[source]}, line ${line + 1}`;
      if (place !== latest) lines.push([row, column, latest = place]);
    }
  });
  return lines;
}

/** Base 64 with a continuation bit, and the sign in the lowest bit. */
function numbersIn(segment: string): number[] {
  const numbers: number[] = [];
  let [value, shift] = [0, 0];
  for (const character of segment) {
    const digit = DIGITS.indexOf(character);
    value += (digit & 31) << shift;
    shift += 5;
    if (digit & 32) continue;
    numbers.push(value & 1 ? -(value >> 1) : value >> 1);
    value = shift = 0;
  }
  return numbers;
}
