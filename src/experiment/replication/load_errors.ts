import { TicklessSyntaxError, TicklessTypeError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import { builtin, hasBuiltins } from "../../data/builtin.ts";
import { NOT_COMPILED, USING } from "../sources/compiler.ts";
import { isScript, namedFiles } from "../sources/named_files.ts";

/** Node's errors for code that is too new for it name neither cause nor cure. Others are kept. */
export async function explainLoadError(error: unknown, url: URL): Promise<unknown> {
  if (!hasBuiltins() || "Deno" in globalThis || "Bun" in globalThis) return error;
  if (!(error instanceof Error) || url.protocol !== "file:") return error;
  const [fs, { fileURLToPath }, { versions }] = await Promise.all(
    [builtin("fs"), builtin("url"), builtin("process")],
  );
  const { code } = error as { code?: string };
  const refusal = (Class: new (message: string) => Error, why: string) =>
    Object.assign(
      new Class(
        `Cannot load ${show(fileURLToPath(url))}: ${why}`,
      ),
      { code, cause: error },
    );
  if (code === NOT_COMPILED || code === "ERR_INVALID_TYPESCRIPT_SYNTAX") {
    // Node's own puts the place first in its stack. Neither stack has more that is of use.
    const place = code === NOT_COMPILED ? "" : `\n    at ${error.stack?.split("\n")[0]}`;
    error.stack = "";
    return refusal(TicklessSyntaxError, error.message + place);
  }
  if (code === "ERR_UNKNOWN_FILE_EXTENSION" && /"\.[cm]?tsx?"/.test(error.message)) {
    return refusal(
      TicklessTypeError,
      "this Node needs JavaScript, so compile it, or use the tickless command, Deno or Node 24",
    );
  }
  if (!(error instanceof SyntaxError) || parseInt(versions.node) >= 24) return error;
  for (const file of namedFiles(url, fs).filter(isScript)) {
    const lines = fs.readFileSync(file, "utf8").split("\n");
    const line = lines.findIndex((text) => USING.test(text)) + 1;
    if (line === 0) continue;
    return refusal(
      TicklessSyntaxError,
      `Node ${versions.node} has no \`using\`, which is at ${fileURLToPath(file)}:${line}. Use ` +
        "the tickless command, Node 24 or Deno, compile the model, or release in try/finally",
    );
  }
  return error;
}
