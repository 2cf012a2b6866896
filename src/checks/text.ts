// Values as safe, short text for messages.

/** The method that Deno and Node call to print an object. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** A short form of any value for a message, with control characters escaped. */
export function show(value: unknown): string {
  if (typeof value === "string") return escapeControls(JSON.stringify(value));
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** Keeps text from moving a terminal's cursor, or reversing the line. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The texts of the first few items, and a count of the rest. */
export function abridge<T>(items: readonly T[], most: number, text: (item: T) => string): string[] {
  const shown = items.slice(0, most).map(text);
  return items.length > most ? [...shown, `and ${items.length - most} more`] : shown;
}
