// How often `check` warns, by kind, of sound models and of doubtful ones: check.ts SEEDS [PATTERN]
import process from "node:process";
import { checked, mm1, weekdays } from "../../tests/deciding/settling.js";
import { station } from "../../tests/experiment/queues.js";

const [seeds, pattern] = [Number(process.argv[2] ?? 100), new RegExp(process.argv[3] ?? "")];
const rush = [[0, 0.2], [8, 1.8], [14, 0.2]];
const models: Record<string, unknown> = {
  "M/M/1, load 0.95, 70 + 500": mm1(0.95, { warmUp: 70, duration: 500 }),
  "M/M/1, load 0.9, 100 + 1,000": mm1(0.9, { warmUp: 100, duration: 1000 }),
  "M/M/1, load 0.8, 200 + 2,000": mm1(0.8, { warmUp: 200, duration: 2000 }),
  "M/M/1, load 0.5, 70 + 500": mm1(0.5, { warmUp: 70, duration: 500 }),
  "A daily rush, 1 + 3 days": station(rush, { warmUp: 24, duration: 72, servers: 5 }),
  "Closed at night, 2 + 20 days": station(0.4, {
    warmUp: 48,
    duration: 480,
    servers: 3,
    open: { from: 6, to: 20 },
  }),
  "Weekdays by a calendar, 1 + 26 weeks": weekdays("calendar"),
  "Weekdays by periods, 1 + 26 weeks": weekdays("periods"),
  "Weekdays by hand, 1 + 26 weeks": weekdays("hand"),
};
for (const name of ["call_centre", "emergency", "replay", "stroke", "walk_in"]) {
  models[`examples/${name}.ts`] = (await import(`../../examples/${name}.ts`)).default;
}

for (const [name, model] of Object.entries(models).filter(([name]) => pattern.test(name))) {
  const count = name.startsWith("examples") ? Math.ceil(seeds / 5) : seeds;
  const seen = new Map<string, number>();
  for (let seed = 1; seed <= count; seed++) {
    const { warnings, cycle } = await checked(model, { seed });
    const kinds = warnings.map(({ kind, message }) => /to tell/.test(message) ? "too short" : kind);
    for (const each of new Set([...kinds, `cycle ${cycle ?? "none"}`])) {
      seen.set(each, (seen.get(each) ?? 0) + 1);
    }
  }
  console.log(`${name}: ${count} seeds;`, [...seen].map((pair) => pair.join(": ")).join(", "));
}
