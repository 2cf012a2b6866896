// Has every kind of input, for the tests that compare threads and the cluster.
import { defineModel } from "@tickless/sim/experiment";
import { bestFit, drawn, rotaOf } from "./fitted_models.js";

const FILE = "tests/experiment/fitted_model.js";
export const FITTED_STUDIES = [
  ["run", "--sweep=staff=1,2", "--vary=stay=10%", "--vary=staff=1,3", "--replications=4"],
  ["optimize", "--sweep=staff=1..3", "--minimize=staff", "--require=load<=700"],
].map(([command, ...flags]) => [command, FILE, ...flags, "--input-uncertainty", "--json"]);

export default defineModel({
  params: { staff: 1 },
  inputs: {
    arrivals: rotaOf(14, 1, 0.3),
    stay: { minor: bestFit(drawn("gamma(shape=3, scale=2)", 60)), major: { values: [9, 14, 20] } },
  },
  duration: 1,
  setup({ inputs: { arrivals, stay }, params, random, stats }) {
    const rate = arrivals.reduce((sum, { value }) => sum + value, 0) / 7;
    const count = rate * random.stream("days").busyDays({ cv: arrivals.dayCv })(0);
    const each = random.stream("minor").sampler(stay.minor)() + random.sampler(stay.major)();
    stats.metric("load", () => count * each / params.staff);
  },
});
