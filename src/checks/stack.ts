// Finds the user's line in a stack trace.

import { isTicklessError } from "./errors.ts";
import { libraryUrl } from "./library.ts";

/** Each as `file:line:column`, the innermost first. */
export function placesIn({ stack, message }: Error): string[] {
  return stack?.replace(message, "").match(/[^\s(@]*[/\\][^\n]*?:\d+:\d+/g) ?? [];
}

/** The line of the user's that threw `error`, or that made the call which we refused with it. */
export function userLineOf(error: unknown): string | undefined {
  // Causes can form a loop, which a set goes round only once.
  const chain = new Set([error]);
  for (const link of chain) if (link instanceof Error) chain.add(link.cause);
  // A cause is nearer to the fault than what was thrown for it.
  return [...chain].reverse().map((link) => link instanceof Error && firstOfUser(link))
    .find(Boolean) || undefined;
}

function firstOfUser(error: Error): string | undefined {
  const places = placesIn(error);
  // An error of ours begins in the copy of Tickless that made it, which need not be this one.
  const maker = isTicklessError(error) ? /^.*\/src\//.exec(places[0])?.[0] : undefined;
  return places.find((place) =>
    !/^(node|ext):|[/\\]node_modules[/\\]/.test(place) &&
    ![libraryUrl(), maker].some((folder) => folder && place.startsWith(folder))
  );
}
