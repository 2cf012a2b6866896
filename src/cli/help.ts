import { type Flag, flagsOf } from "./command.ts";
import { COMMANDS, namesOf } from "./command_list.ts";

/** The columns at which a command's summary and a flag's help begin, and by which lines end. */
const [SUMMARY_AT, HELP_AT, WIDTH] = [41, 26, 98];

export const HELP = `${usageLines().join("\n")}

MODEL is a JavaScript or TypeScript file whose default export comes from defineModel().

${flagSections().join("\n\n")}

  --help, --version

Exit code: 0 if all went well, 1 if a replication or the run failed, 2 for a wrong command,
130 after Ctrl-C.`;

function usageLines(): string[] {
  return COMMANDS.map(({ name, usage, summary }, at) =>
    columns(`${at === 0 ? "Usage:" : "      "} tickless ${name} ${usage}`, summary, SUMMARY_AT)
  );
}

/** Each flag stands once, under the commands that take it. Those that most commands take lead. */
function flagSections(): string[] {
  const names = new Map(
    COMMANDS.flatMap((command) => [...flagsOf(command)].map(([name, { flag }]) => [flag, name])),
  );
  const takersOf = (flag: Flag) =>
    COMMANDS.filter(({ flags }) => Object.values(flags).includes(flag));
  const sections = new Map<string, string>();
  for (const flag of [...names.keys()].sort((a, b) => takersOf(b).length - takersOf(a).length)) {
    const heading = `${namesOf(takersOf(flag), "and")}:`;
    const value = flag.isValueOptional ? `[${flag.value}]` : flag.value ?? "";
    const line = columns(`  --${names.get(flag)} ${value}`, flag.help, HELP_AT);
    sections.set(heading, `${sections.get(heading) ?? heading}\n${line}`);
  }
  return [...sections.values()];
}

/** `text` begins at `column`, and wraps to there. */
function columns(term: string, text: string, column: number): string {
  const lines = [term.padEnd(column - 1)];
  for (const word of text.split(" ")) {
    if (`${lines.at(-1)} ${word}`.length > WIDTH) lines.push(" ".repeat(column - 1));
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join("\n");
}
