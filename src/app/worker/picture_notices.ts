// What a model's author should know of its `picture`, before the page is sent.
import { abridge, show } from "../../checks/text.ts";
import type { Atlas } from "./atlas.ts";
import { isCalled } from "./protocol.ts";

/** `atlas` is that of a trial run. */
export function noticesOfPicture(atlas: Atlas): string[] {
  const [{ at = {}, hide = [] }, { places, spots }] = [atlas.picture, atlas.chart(0)];
  const listed = (names: string[]) => abridge(names, 12, show).join(", ");
  const stations = places.map(({ name }) => name);
  // Where there are vehicles, any name may be a place that they have yet to visit.
  const unseen = [
    ...spots.length > 0
      ? []
      : Object.keys(at).filter((name) => !places.some((it) => isCalled(it, name))),
    ...hide.filter((name) => !atlas.hiddenNames.has(name)),
  ];
  const missing = spots.filter((name) => !Object.hasOwn(at, name));
  return [
    ...unseen.length === 0 ? [] : [
      `The picture names ${listed(unseen)}, which a trial run did not come upon. It drew ` +
      (listed(stations) || "nothing"),
    ],
    ...missing.length === 0 ? [] : [
      `To see vehicles drive to ${listed(missing)}, give each a point, as in ` +
      `picture: { at: { ${JSON.stringify(missing[0])}: [0, 0] } }`,
    ],
  ];
}
