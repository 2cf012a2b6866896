/** The options of a test that sends a signal. */
export const SIGNALS = {
  skip: Deno.build.os === "windows" && "On Windows, a program can only kill another outright",
};
