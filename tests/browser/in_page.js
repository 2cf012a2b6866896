// Bundled for the browser, and imported by the test too, so that both run the same code.
import { experiment } from "@tickless/sim/experiment";
import model from "../../examples/emergency.ts";

export async function emergencyResults() {
  return JSON.stringify(await experiment(model, { seed: 7, replications: 3 }));
}
globalThis.emergencyResults = emergencyResults;
