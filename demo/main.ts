/// <reference lib="dom" />
// Runs the emergency department against the wall clock, with controls.
import { Environment, EventQueue, Level, Random, type Resource, Tally, Watch } from "@tickless/sim";
import type { Point, Stats } from "@tickless/sim/experiment";
import { timeChart } from "@tickless/sim/report";
import model from "../examples/emergency.ts";
import { Floor } from "./floor.ts";

const MINUTES_A_SECOND = [1, 2, 5, 10, 30, 60, 120];
const OPENING = 11 * 60;
const CHART_POINTS = 600;

const element = (id: string) => document.getElementById(id) as HTMLInputElement;
const show = (id: string, text: string | number) => element(id).textContent = String(text);

const floor = new Floor(model.params.rooms);
const env = new Environment({ observer: (record) => floor.observe(record) });
const watched = new Map<string, unknown>();
const stats: Stats = {
  watch: (subject) => (watched.set(subject.name, subject), subject),
  tally: () => new Tally(),
  level: () => new Level(env),
  counter: () => ({ value: 0, add() {} }),
  metric() {},
};
model.setup({ env, params: model.params, random: new Random(1), stats, log() {} });
const doctor = watched.get("doctor") as Resource;
const watch = new Watch(doctor);

const [waiting, onDuty]: Point[][] = [[], []];
new EventQueue(env).every(5, () => {
  waiting.push({ time: env.now / 60, mean: doctor.queueLength });
  onDuty.push({ time: env.now / 60, mean: doctor.capacity });
  for (const points of [waiting, onDuty]) if (points.length > CHART_POINTS) points.shift();
});
env.run(OPENING);

let controller = new AbortController();
let running = Promise.resolve();
let paused = false;

/** A run has one speed, so each change ends it and resumes the model in a new one. */
function restart(): void {
  const speed = MINUTES_A_SECOND[element("speed").valueAsNumber];
  show("speed-text", speed);
  show("pause", paused ? "Resume" : "Pause");
  controller.abort();
  const { signal } = controller = new AbortController();
  if (paused) return;
  running = running.then(() => env.runRealtime({ secondsPerUnit: 1 / speed, signal }))
    .catch((error) => signal.aborted ? undefined : Promise.reject(error));
}

let charted: Point | undefined;
function draw(): void {
  const minutes = Math.floor(env.now);
  const pad = (n: number) => String(Math.floor(n)).padStart(2, "0");
  show(
    "clock",
    `Day ${Math.floor(minutes / 1440) + 1}, ${pad(minutes / 60 % 24)}:${pad(minutes % 60)}`,
  );
  show("doctors-text", element("doctors").valueAsNumber = doctor.capacity);
  show("waiting", doctor.queueLength);
  show("treated", watch.served - doctor.count);
  show("left", watch.gaveUp);
  show("wait", watch.wait.mean === null ? "–" : `${watch.wait.mean.toFixed(0)} min`);
  floor.draw();
  if (charted !== (charted = waiting.at(-1))) {
    const series = [{ label: "waiting for a doctor", points: waiting }, {
      label: "doctors",
      points: onDuty,
    }];
    element("chart").innerHTML =
      timeChart(series, { xLabel: "Time (hours)", yLabel: "People" }).svg;
  }
  requestAnimationFrame(draw);
}

element("speed").oninput = restart;
element("pause").onclick = () => {
  paused = !paused;
  restart();
};
element("doctors").oninput = () => {
  doctor.follow([{ from: env.now, capacity: element("doctors").valueAsNumber }]);
  element("rota").hidden = true;
};
restart();
draw();
