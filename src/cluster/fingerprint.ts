import { createHash } from "node:crypto";
import fs from "node:fs";
import type { Outline } from "../experiment/model/model.ts";
import { PACKAGE } from "../experiment/sources/imports.ts";
import { namedFiles } from "../experiment/sources/named_files.ts";
import { VERSION } from "../experiment/version.ts";

export function hashOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 24);
}

/** A digest of what is at a URL, or nothing if that is no file. */
export function digestOf(source: string): string | undefined {
  // A remote module has its version in its URL.
  if (!source.startsWith("file:")) return hashOf(source);
  if (!statOf(source)?.isFile()) return undefined;
  const bytes = fs.readFileSync(new URL(source));
  if (bytes.length > 2 ** 25 || bytes.includes(0)) {
    return createHash("sha256").update(bytes).digest("hex");
  }
  // Git may check text out with either line end.
  return hashOf(bytes.toString("latin1").replaceAll("\r\n", "\n"));
}

export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(new URL(file));
  } catch {
    return undefined;
  }
}

/**
 * Names a version of a model and of Tickless. It covers the `sources`: what the model loaded and
 * read. Where they lie plays no part: each is known by its place in the model's text, or else by
 * the end of its path.
 */
export function fingerprint(url: URL, model: Outline, sources?: string[]): string {
  const real = (file: string) => statOf(file) ? fs.realpathSync(new URL(file)) : file;
  const named = url.protocol === "file:" ? namedFiles(url, fs).map(String) : [url.href];
  const left = new Map((sources ?? named).map((file) => [real(file), file]));
  const contents = named.filter((file) => left.delete(real(file))).map(digestOf);
  const others = [...left.values()].flatMap((file, _, all) => {
    const digest = digestOf(file);
    return digest === undefined ? [] : `${shortestEnd(file, all)} ${digest}`;
  });
  const { params, warmUp, duration, calendar } = model;
  const dates = calendar ? [calendar.start, calendar.timeZone, calendar.unit] : [];
  return hashOf([VERSION, [...contents, ...others.sort()], params, warmUp, duration, ...dates]);
}

/** As much of the end of a URL as tells it from the others. Packages lie anywhere, so theirs is cut. */
function shortestEnd(file: string, all: string[]): string {
  const parts = file.split("/");
  if (PACKAGE.test(file)) return parts.at(-1)!;
  let end = "";
  do end = `/${parts.pop()}${end}`; while (
    parts.length > 0 && all.some((other) => other !== file && other.endsWith(end))
  );
  return end;
}
