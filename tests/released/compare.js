// What a release promises of an output: its fields and figures, but not its layout or wording.
import assert from "node:assert/strict";
import Papa from "papaparse";

/** Fields that tell of the library, say something in words, or choose what is shown first. */
const FREE = ["tickless", "stack", "guarantee", "headline"];

/** Formats only grow: every field that was there has the same value, to the bit. */
export function assertKept(was, is, path = "") {
  if (typeof was !== "object" || was === null) return assert.equal(is, was, path);
  assert.ok(typeof is === "object" && is !== null, `${path} has gone`);
  if (Array.isArray(was)) assert.equal(is.length, was.length, path);
  for (const [key, value] of Object.entries(was)) {
    const place = `${path}/${key}`;
    if (FREE.includes(key)) assert.equal(typeof is[key], typeof value, place);
    else if (key === "warnings" || key === "listed") assertStillListed(value, is[key], place);
    else assertKept(value, is[key], place);
  }
}

/** More may be listed, and a warning may be reworded. */
function assertStillListed(was, is = [], path) {
  const nameOf = (item) => item.kind ? `${item.kind} in ${item.scenario}` : item;
  assert.deepEqual(was.map(nameOf).filter((name) => !is.map(nameOf).includes(name)), [], path);
}

export function assertJsonKept([was, is]) {
  assertKept(JSON.parse(was), JSON.parse(is));
}

export function assertCsvKept(texts) {
  const [was, is] = texts.map((text) => Papa.parse(text.trim(), { header: true }).data);
  assert.ok(was.length > 0);
  assertKept(was, is);
}

/** What a program prints stays to the letter, unless it holds a table of estimates. */
export function assertPrintsAsBefore(was, is) {
  if (/± \d+%/.test(was)) assertSameFigures(was, is);
  else assert.equal(is, was);
}

/**
 * Each line's figures must be on a line of today's, perhaps with other decimals or in percent. An
 * estimate must also keep its name, and its place among those of that name.
 */
export function assertSameFigures(was, is) {
  const lines = is.split("\n");
  const places = new Map();
  for (const line of was.split("\n")) {
    if (/± \d+%|^ *(Warning|Of \d+ comparison)/.test(line)) continue;
    const name = line.includes("±") ? /\S+/.exec(line)[0] : undefined;
    const wholeName = name && line.trim().split(/ {2,}/)[0];
    const place = lines.findIndex((other, at) =>
      (name === undefined ||
        (at > (places.get(wholeName) ?? -1) && other.split(/\s+/).includes(name))) &&
      holdsFigures(other, line)
    );
    assert.ok(place >= 0, `No line has the figures of\n${line}\nin\n${is}`);
    places.set(wholeName, place);
  }
}

function holdsFigures(line, old) {
  const wanted = figuresOf(old);
  for (const { value, step } of figuresOf(line)) {
    const agrees = (scale) =>
      Math.abs(value / scale - wanted[0].value) <=
        0.500001 * Math.max(step / scale, wanted[0].step);
    if (wanted.length > 0 && (agrees(1) || (line.includes("%") && agrees(100)))) wanted.shift();
  }
  return wanted.length === 0;
}

/** `step` is what the last digit counts. */
function figuresOf(line) {
  const found = line.replace(/(?<=\d),(?=\d{3}\b)/g, "")
    .matchAll(/(?<![\w.])-?\d+(?:\.(\d+))?(?:e([-+]?\d+))?/g);
  return [...found].map(([text, decimals = "", power = 0]) => ({
    value: Number(text),
    step: 10 ** (power - decimals.length),
  }));
}

/** The rows of a page's tables, as lines of text. */
export function rowsOf(html) {
  return html.match(/<tr\b[^]*?<\/tr>/g).map((row) => row.replace(/<[^>]*>|\n/g, " ")).join("\n");
}
