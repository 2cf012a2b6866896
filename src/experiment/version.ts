/** The version in deno.json and package.json. A test keeps the three equal. */
export const VERSION = "0.2.0";
