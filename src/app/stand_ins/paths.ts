/** Where the model is, as far as a page knows. It is deep, so that a path can climb out of it. */
export const MODEL_FOLDER: string = "/_".repeat(16);

/** A path with no `.`, and with `..` only at its start. */
export function normalize(path: string): string {
  const steps: string[] = [];
  for (const step of path.split(/[/\\]/)) {
    if (step === ".." && steps.length > 0 && steps.at(-1) !== "..") steps.pop();
    else if (step !== "" && step !== ".") steps.push(step);
  }
  return (path.startsWith("/") ? "/" : "") + steps.join("/") || ".";
}

export function pathOf(file: string | URL): string {
  const isUrl = typeof file !== "string" || file.startsWith("file:");
  return normalize(isUrl ? decodeURIComponent(new URL(file).pathname) : file);
}

export function basename(path: string, ending = ""): string {
  const name = normalize(path).split("/").at(-1)!;
  return ending && name.endsWith(ending) ? name.slice(0, -ending.length) : name;
}
