// A bottling line with made-up figures: three machines that break down, joined by two belts. How
// much more would longer belts, or quicker changeovers, get out of a shift?
//
//   deno task sim app examples/bottling.ts
//   deno task sim run examples/bottling.ts --sweep beltLength=2,10,20,40
import { State } from "@tickless/sim";
import { defineModel, experiment, formatResults } from "@tickless/sim/experiment";
import { Conveyor } from "@tickless/sim/flow";

const [MINUTE, HOUR] = [60, 3600];
/** Metres a second, and the metres that a crate takes up. */
const [SPEED, PITCH] = [0.5, 0.5];
/** Seconds for a crate, and the mean minutes of work between failures, and of a repair. */
const MACHINES = [
  { name: "filler", cycle: 6, failure: 40, repair: 3 },
  { name: "labeller", cycle: 5.5, failure: 20, repair: 2 },
  { name: "packer", cycle: 5.5, failure: 30, repair: 2 },
];

const model = defineModel({
  name: "Bottling line",
  description: "Crates go from a filler to a labeller and a packer. When one machine breaks down " +
    "or changes over to the next drink, the belts keep the others going for a while. What gets " +
    "4,000 crates out of a shift: longer belts, or quicker changeovers? All figures are made up.",
  timeUnit: "seconds",
  params: { beltLength: 5, changeover: 10, batch: 1000, accumulating: true },
  controls: {
    beltLength: { label: "Length of each belt, in metres", min: 1, max: 60, step: 1 },
    changeover: { label: "Minutes to change over", min: 0, max: 30, step: 1 },
    batch: { label: "Crates of one drink", min: 200, max: 4000, step: 200 },
    accumulating: { label: "Crates can bunch up" },
  },
  warmUp: HOUR,
  duration: 8 * HOUR,
  metrics: {
    packed: {
      label: "Packed in a shift",
      unit: "crates",
      better: "higher",
      target: { atLeast: 4000 },
    },
    "filler.working": { label: "Filler at work", better: "higher" },
    "filler.blocked": { label: "Filler blocked", better: "lower" },
    "packer.starved": { label: "Packer starved", better: "lower" },
  },
  headline: ["packed", "filler.working", "filler.blocked", "packer.starved"],
  picture: { speed: 50 },

  setup({ env, params, random, stats }) {
    const packed = stats.counter("packed");
    const { beltLength: length, accumulating } = params;
    const belts = ["to labeller", "to packer"].map((name) =>
      stats.watch(
        new Conveyor<number>(env, { name, length, speed: SPEED, pitch: PITCH, accumulating }),
      )
    );

    function* machine({ name, cycle, failure, repair }: typeof MACHINES[number], index: number) {
      const state = stats.watch(new State(env, "starved", { name }));
      const [input, output] = [belts[index - 1], belts[index]];
      const lifetime = random.stream(`${name} failures`).exponential({ mean: failure * MINUTE });
      const repairTime = random.stream(`${name} repairs`).exponential({ mean: repair * MINUTE });
      function spend(doing: string, time: number) {
        state.set(doing);
        return env.timeout(time);
      }
      for (let count = 0, life = lifetime(), setFor = 0;; count++) {
        state.set("starved");
        const drink = input ? yield* input.get() : Math.floor(count / params.batch);
        if (drink !== setFor) yield spend("changeover", params.changeover * MINUTE);
        setFor = drink;
        yield spend("working", cycle);
        for (life -= cycle; life <= 0; life += lifetime()) yield spend("broken", repairTime());
        state.set("blocked");
        if (output) yield output.put(drink);
        else packed.add();
      }
    }
    MACHINES.forEach((each, index) => env.process(machine(each, index), { name: each.name }));

    env.process(function* jams() {
      const [belt, gap] = [belts[0], random.stream("jams").exponential({ mean: 2 * HOUR })];
      while (true) {
        yield env.timeout(gap());
        belt.speed = 0;
        yield env.timeout(MINUTE);
        belt.speed = SPEED;
      }
    });
  },
});
export default model;

if (import.meta.main) {
  const scenarios = [{ name: "today" }, { name: "belts of 20 m", params: { beltLength: 20 } }];
  console.log(formatResults(await experiment(model, { scenarios })));
}
