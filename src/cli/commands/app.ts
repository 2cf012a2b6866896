import { existsSync, readFileSync } from "node:fs";
import { spawn } from "node:child_process";
import process from "node:process";
import type { Built } from "../../app/build/build_page.ts";
import { show } from "../../checks/text.ts";
import { type CommandLine, defineCommand, oneModel, UsageError } from "../command.ts";
import { text, whole } from "../flag_types.ts";
import { checkModelFile } from "../inputs.ts";
import { checkOutputs, checkUnused, writeWhole } from "../output_file.ts";
import { interruption } from "../signals.ts";
import { print, warn } from "../terminal.ts";

const FLAGS = {
  out: text("FILE.html", "write the page, as one file that needs no network"),
  port: whole(
    "N",
    "or serve it to this machine, and rebuild it when a file changes (default 8000, or a free one)",
  ),
};

type AppLine = CommandLine<typeof FLAGS>;

export default defineCommand({
  name: "app",
  usage: "MODEL [--out FILE]",
  summary: "watch, change and compare the model in a browser",
  operands: oneModel,
  flags: FLAGS,
  action: app,
});

async function app({ model, out, port }: AppLine): Promise<number> {
  if (out !== undefined && port !== undefined) {
    throw new UsageError("Give --out to write the page, or --port to serve it, but not both");
  }
  if (port !== undefined && port > 65_535) {
    throw new UsageError(`--port is ${port}, expected at most 65535`);
  }
  checkModelFile(model);
  return out === undefined ? await serve(model, port) : await write(model, out);
}

async function write(model: string, out: string): Promise<number> {
  checkOutputs([out], [model]);
  const { buildPage } = await import("../../app/build/build_page.ts");
  const inputs = new Set<string>();
  const built = await buildPage(model, { onInput: (path) => inputs.add(path) });
  checkUnused([out], [...inputs]);
  writeWhole(out, built.html);
  print(`Wrote ${show(out)} (${sizeText(new TextEncoder().encode(built.html).length)})`);
  tell(built);
  return 0;
}

async function serve(model: string, port: number | undefined): Promise<number> {
  const { serveApp } = await import("../../app/server.ts");
  const server = await serveApp(model, port, (built) => {
    if (built instanceof Error) return warn(`tickless: ${built.message}`);
    print(`Built the page of ${show(model)}`);
    tell(built);
  });
  const stop = interruption(false);
  print(`The app is at ${server.url} until you press Ctrl-C`);
  if (process.stdout.isTTY) openInBrowser(server.url);
  await new Promise((resolve) => stop.addEventListener("abort", resolve));
  server.close();
  return 130;
}

/** In bytes. A rota is far smaller. */
const LARGE_TABLE = 50_000;

function tell({ data, notices }: Built): void {
  if (data.length > 0) print("Whoever has the page can read the model's code, and this data:");
  for (const { name, size } of data) print(`  ${show(name)} (${sizeText(size)})`);
  notices.forEach(warn);
  const log = data.find(({ name, size }) => size > LARGE_TABLE && holdsRows(name));
  if (log === undefined) return;
  warn(
    `If ${show(log.name)} is a log that the model only fits to, keep its rows out of the page: ` +
      "run tickless fit with --out inputs.json, and give that file to the model as its inputs. " +
      "Read the log itself only in observed, with readTable.",
  );
}

/** An inputs.json can be large too, but it is no array. */
function holdsRows(file: string): boolean {
  if (!/\.json$/i.test(file)) return /\.([ct]sv|txt|xls[xm]|jsonl)$/i.test(file);
  return existsSync(file) && /^\s*\[/.test(readFileSync(file, "utf8"));
}

function sizeText(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** A machine with no browser still has the printed address. */
function openInBrowser(url: string): void {
  const openers: Record<string, string> = { darwin: "open", win32: "explorer" };
  spawn(openers[process.platform] ?? "xdg-open", [url], { stdio: "ignore", detached: true })
    .on("error", () => {}).unref();
}
