import { firstDifference, type Signature } from "../worker/signature.ts";
import type { PageData } from "../worker/protocol.ts";
import type { Thread } from "./thread.ts";

/** In seconds. */
const PATIENCE = 20;

/** Why the page's figures are in doubt, if they are. */
export async function selfCheck(
  { signature, isErratic }: PageData,
  startThread: () => Thread,
): Promise<string> {
  if (isErratic) {
    return "Do not rely on these figures: the model gives others each time that it runs, with the " +
      "same settings and seed. Ask whoever made the page to mend that.";
  }
  if (!signature) return "";
  const thread = startThread();
  // A model that cannot run at all says so under Watch.
  const here: Signature = await thread.ask(PATIENCE, "sign", signature.steps).catch(() =>
    signature
  );
  thread.end();
  const difference = firstDifference(here, signature);
  if (!difference) return "";
  return "In this browser the model gives other figures than where the page was made: in a " +
    `trial run, ${difference}. It may depend on the computer's time zone, language or date. Tell ` +
    "whoever made the page.";
}
