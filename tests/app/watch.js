// Plays a model as a page's worker does.
import assert from "node:assert/strict";
import { defineModel } from "@tickless/sim/experiment";
import { describe } from "../../src/app/page/wording.ts";
import { begin } from "../../src/app/worker/showing.ts";
import { Plan } from "../../src/experiment/shared/plan.ts";
import { drive } from "../../src/kernel/async/drive.ts";

export const begun = (model, options = {}) =>
  drive(begin(model, new Plan(model, options).tasks(1, 1)[0]));

/** `at(time)` gives the frame then, with each place in the page's words, and each flow so far. */
export async function watch(model, options) {
  const { showing, opening, refusal } = await begun(
    model.params ? model : defineModel({ duration: 100, ...model }),
    options,
  );
  assert.equal(refusal, undefined);
  let { frame, frame: { chart } } = opening;
  async function at(time) {
    while (frame.time < time && !frame.isOver) {
      frame = await drive(showing.advance(time));
      chart = frame.chart ?? chart;
    }
    const placeOf = (id) => chart.places.find((place) => place.id === id);
    const words = frame.readings.map((reading) => {
      const { name, shape } = placeOf(reading.id);
      return [name, describe(shape, reading).filter(Boolean).join("; ")];
    });
    const flows = chart.flows.map((flow) => flow.map((id) => placeOf(id).name).join(" > ")).sort();
    return { ...frame, chart, places: Object.fromEntries(words), flows };
  }
  return { at, showing, pace: opening.pace };
}

export function arrive(env, times, body, name = "customer") {
  env.process(function* () {
    for (const [index, time] of times.entries()) {
      yield env.timeout(time - env.now);
      env.process(body(index), { name: `${name} ${index}` });
    }
  });
}
