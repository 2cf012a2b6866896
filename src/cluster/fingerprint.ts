import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import type { Model } from "../experiment/model/model.ts";
import { VERSION } from "../experiment/version.ts";

/** A quoted path that begins with a dot, or that is the first argument of `new URL`. */
const PATHS = /["'`](\.\.?\/[^"'`\n]+)["'`]|new URL\(\s*["'`]([^"'`\n:]+)["'`]/g;

export function hashOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 24);
}

/**
 * Names a version of a model and of Tickless. It covers the model's file and, in turn, each file
 * that is named by a relative path: imports and data alike. Where they lie plays no part.
 */
export function fingerprint(url: URL, { params, warmUp, duration }: Model): string {
  const files = new Set([url.href]);
  const contents: string[] = [];
  for (const file of files) {
    // Git may check a file out with either line end.
    const text = readFileSync(new URL(file), "latin1").replaceAll("\r\n", "\n");
    contents.push(hashOf(text));
    if (!/\.[cm]?[jt]sx?$/.test(file)) continue;
    for (const [, dotted, bare] of text.matchAll(PATHS)) {
      const named = fileAt(Buffer.from(dotted ?? bare, "latin1").toString(), file);
      if (named !== undefined) files.add(named);
    }
  }
  return hashOf([VERSION, contents, params, warmUp, duration]);
}

function fileAt(path: string, base: string): string | undefined {
  try {
    const url = new URL(path, base);
    return statSync(url).isFile() ? url.href : undefined;
  } catch {
    return undefined;
  }
}
