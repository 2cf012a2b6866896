// Commands and paths as they are printed, for the shell at hand.

export type Shell = "posix" | "cmd" | "powershell";

/** `env` is asked only on Windows. */
export function shellOf(isWindows: boolean, env: (name: string) => string | undefined): Shell {
  if (!isWindows || env("MSYSTEM")) return "posix";
  // PowerShell adds the user's own folder of modules to the system's two, and only cmd sets PROMPT.
  const isPowerShell = (env("PSModulePath")?.split(";").length ?? 0) >= 3;
  return isPowerShell && (!env("PROMPT") || env("npm_command")) ? "powershell" : "cmd";
}

function isOnWindows(): boolean {
  return (globalThis.process?.platform ?? globalThis.navigator?.platform)?.toLowerCase() ===
    "win32";
}

export function shellHere(): Shell {
  const mayAsk = (variable: string) =>
    !("Deno" in globalThis) ||
    Deno.permissions.querySync({ name: "env", variable }).state === "granted";
  return shellOf(isOnWindows(), (name) => mayAsk(name) ? globalThis.process?.env?.[name] : "");
}

/** Windows takes `/` too, and so the path holds in every shell and on every machine. */
export function withSlashes(path: string, isWindows: boolean = isOnWindows()): string {
  return isWindows && !path.startsWith("\\\\?") ? path.replaceAll("\\", "/") : path;
}

/** Control characters are spelt out, as a terminal would not show them. cmd has no way to. */
export function quote(word: string, shell: Shell): string {
  if (shell === "posix") {
    if (/^[\w./:%+,@-][\w./=:%+,@-]*$/.test(word)) return word;
    const octal = (char: string) =>
      [...new TextEncoder().encode(char)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`)
        .join("");
    // $(…) drops a line end, and $'…' is newer than some shells.
    return `'${
      word.replaceAll("'", "'\\''").replace(
        /\p{Cc}/gu,
        (char) => char === "\n" ? "'$'\\n''" : `'"$(printf '${octal(char)}')"'`,
      )
    }'`;
  }
  if (/^[\w./=:+-]+$/.test(word) && !/^-[^-\d]/.test(word)) return word;
  // Both take double quotes, so a wrong guess at the shell seldom matters.
  if (shell === "powershell") {
    const escaped = word.replace(/[`$"“”„]/g, "`$&");
    return `"${escaped.replace(/\p{Cc}/gu, (char) => `$([char]${char.charCodeAt(0)})`)}"`;
  }
  // A program halves the backslashes before a quote. cmd expands %NAME% even within quotes.
  const parts = /%.+%/s.test(word) ? word.split("%") : [word];
  return parts.map((part) => `"${part.replace(/(\\*)("|$)/g, "$1$1$2$2")}"`).join("^%");
}
