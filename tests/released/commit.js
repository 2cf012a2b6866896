/** Every release, the latest first. */
export const RELEASES = ["2893d17", "27c6675"];
export const [RELEASE] = RELEASES;
