/** The last release. */
export const RELEASE = "27c6675";
