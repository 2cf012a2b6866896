import { TicklessSyntaxError, TicklessTypeError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";
import { builtin, hasBuiltins } from "../../data/builtin.ts";
import { isScript, namedFiles } from "../sources/named_files.ts";

const USING = /^(?!\s*(\/\/|\/?\*)).*\busing\s+[\w$]+\s*[=:]/;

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
  if (code === "ERR_UNKNOWN_FILE_EXTENSION" && /"\.[cm]?tsx?"/.test(error.message)) {
    return refusal(
      TicklessTypeError,
      "this Node needs JavaScript, so compile it or use Deno or Node 24",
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
        "Node 24 or Deno, compile the model, or release in try/finally",
    );
  }
  return error;
}
