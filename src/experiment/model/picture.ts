import { checkObject, checkOptions, invalid } from "../../checks/arguments.ts";
import { TicklessError } from "../../checks/errors.ts";
import { show } from "../../checks/text.ts";

/** What `tickless app` cannot learn by watching a model. It changes no result. */
export interface PictureOptions {
  /** By name: `[x, y]` of a station, or of a fleet's place. Any unit will do, and y runs down. */
  at?: Readonly<Record<string, readonly number[]>>;
  /** The names of stations, levels and processes to leave out. `"bay"` covers `"bay 7"` too. */
  hide?: readonly string[];
  /** The model time that one second shows at first. */
  speed?: number;
}

/** @internal */
export function checkPicture(picture: PictureOptions): void {
  const action = "define the picture";
  checkObject("define model", "picture", picture, "{ at: { lathe: [0, 0] }, speed: 10 }");
  checkOptions(action, picture, ["at", "hide", "speed"]);
  const { at = {}, hide = [], speed = 1 } = picture;
  if (Object.prototype.toString.call(at) !== "[object Object]") {
    throw invalid(action, "at", at, "points by name, as in { lathe: [0, 0], press: [1, 0] }");
  }
  for (const [name, point] of Object.entries(at)) {
    if (Array.isArray(point) && point.length === 2 && [...point].every(Number.isFinite)) continue;
    throw invalid(action, `the point of ${show(name)}`, point, "two numbers, as in [0, 0]");
  }
  if (!Array.isArray(hide) || ![...hide].every((name) => typeof name === "string" && name)) {
    throw invalid(action, "hide", hide, 'a list of names, as in ["battery"]');
  }
  const both = hide.find((name) => Object.hasOwn(at, name));
  if (both !== undefined) {
    throw new TicklessError(
      `Cannot ${action}: ${show(both)} is in both at and hide, so take it out of one`,
    );
  }
  if (!(typeof speed === "number" && speed > 0 && speed < Infinity)) {
    throw invalid(action, "speed", speed, "the model time for each second, a number above 0");
  }
}
