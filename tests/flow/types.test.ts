import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, type ItemPosition, Processor, type StartedJob } from "@tickless/sim";
import { Conveyor, Fleet, type Flow, Tank, type VehicleState } from "@tickless/sim/flow";

test("items, places and amounts keep their types", () => {
  const env = new Environment();
  const belt = new Conveyor<{ kg: number }>(env, { length: 2, speed: 1, pitch: 1 });
  const metres = { dock: 0, rack: 30 };
  const agvs = new Fleet(env, {
    vehicles: ["dock"],
    distance: (from: keyof typeof metres, to: keyof typeof metres) =>
      Math.abs(metres[to] - metres[from]),
    speed: 10,
  });
  const onALine = new Fleet(env, { vehicles: [0], distance: (a, b) => Math.abs(a - b), speed: 1 });
  const seen = env.run(env.process(function* () {
    // @ts-expect-error: the belt takes no text
    (() => belt.put("crate"));
    // @ts-expect-error: there is no such place
    (() => agvs.carry("dock", "moon"));
    // @ts-expect-error: only a drain runs into another tank
    ((tank: Tank) => tank.fill({ rate: 1, into: tank }));
    yield belt.put({ kg: 4 });
    const { kg } = yield* belt.get();
    using flow: Flow = new Tank(env).fill({ rate: 2, amount: kg });
    const moved: number = yield* flow;
    const vehicle = yield* agvs.carry("dock", "rack");
    using outage = agvs.outage(vehicle);
    const state: VehicleState = (yield* outage).state.value;
    using request = onALine.request({ at: 3 });
    yield request;
    yield* request.vehicle.drive(3);
    using job: StartedJob = new Processor(env).start(2, { maxRate: 4 });
    const [{ to }]: ItemPosition[] = onALine.readPositions();
    return [moved, metres[vehicle.at], state, job.remaining, to];
  }));
  assert.deepEqual(seen, [4, 30, "idle", 2, 3]);
});
