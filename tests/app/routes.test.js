// The flows that the picture draws, against the routes that each model was written to have.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Barrier, Container, EventQueue, requestAll, requestAny } from "@tickless/sim";
import { Resource, State, Store } from "@tickless/sim";
import { Conveyor, Fleet, Tank } from "@tickless/sim/flow";
import { installTimers } from "@tickless/sim/testing";
import bottling from "../../examples/bottling.ts";
import breakdowns from "../../examples/breakdowns.ts";
import callCentre from "../../examples/call_centre.ts";
import emergency from "../../examples/emergency.ts";
import replay from "../../examples/replay.ts";
import stroke from "../../examples/stroke.ts";
import terminal from "../../examples/terminal.ts";
import warehouse from "../../examples/warehouse.ts";
import webService from "../../examples/web_service.ts";
import { Lift } from "../resources/lift.js";
import { arrive, watch } from "./watch.js";

const TIMES = [1, 2, 3, 20, 21, 40];
const made = (Kind, env, names, options) =>
  names.split(" ").map((name) => new Kind(env, { name, ...options }));
const loop = (env, name, body) =>
  env.process(function* () {
    while (true) yield* body();
  }, { name });

/** Each route is a path, such as "Arrive > desk > Leave". Nothing else may be drawn. */
function draws(title, routes, model, until = 100) {
  test(title, async () => {
    const { at } = await watch(typeof model === "function" ? { setup: model } : model);
    const { flows, error } = await at(until);
    const steps = routes.flatMap((route) =>
      route.split(" > ").flatMap((to, index, all) => index > 0 ? `${all[index - 1]} > ${to}` : [])
    );
    assert.equal(error, undefined);
    assert.deepEqual(flows, [...new Set(steps)].sort());
  });
}

draws("a painter starts a process that packs", ["Arrive > booth > packer > Leave"], ({ env }) => {
  const [booth, packer] = made(Resource, env, "booth packer");
  arrive(env, TIMES, function* () {
    yield* booth.use(2);
    env.process(packer.use(1), { name: "packing" });
  });
});

draws(
  "a worker takes from a store, and starts a process that packs",
  ["Arrive > parts > painter > packer > Leave"],
  ({ env }) => {
    const [[parts], [packer]] = [made(Store, env, "parts"), made(Resource, env, "packer")];
    arrive(env, TIMES, function* (part) {
      yield parts.put(part);
    });
    loop(env, "painter", function* () {
      yield parts.get();
      yield env.timeout(2);
      env.process(packer.use(1), { name: "packing" });
    });
  },
);

draws("a part's timeout puts it in a bin", ["Arrive > oven > bin"], ({ env }) => {
  const [[oven], [bin]] = [made(Resource, env, "oven"), made(Store, env, "bin")];
  arrive(env, TIMES, function* (part) {
    yield* oven.use(2);
    env.timeout(3).addCallback(() => bin.put(part));
  });
});

draws(
  "a request starts a child to race a deadline",
  ["Arrive > gateway > database > cache > Leave"],
  ({ env }) => {
    const [gateway, database, cache] = made(Resource, env, "gateway database cache", {
      capacity: 9,
    });
    arrive(env, TIMES, function* (index) {
      yield* gateway.use(1);
      const child = env.process(database.use(index % 2 ? 1 : 9));
      yield* env.firstOf({ child, late: env.timeout(50) });
      yield* cache.use(1);
    });
  },
);

draws(
  "a client whose deadline passes tries again",
  ["Arrive > gateway > database > Leave"],
  ({ env }) => {
    const [gateway, database] = made(Resource, env, "gateway database");
    arrive(env, TIMES, function* () {
      yield* gateway.use(0.1);
      for (let tries = 0; tries < 2; tries++) {
        const child = env.process(database.use(2));
        if ((yield* env.firstOf({ child, late: env.timeout(3) })).key === "child") return;
      }
    });
  },
);

draws(
  "an order splits into two jobs, and goes on when both are done",
  ["Arrive > desk > saw > van > Leave", "desk > drill > van"],
  ({ env }) => {
    const [desk, saw, drill, van] = made(Resource, env, "desk saw drill van");
    arrive(env, TIMES, function* () {
      yield* desk.use(1);
      yield env.allOf([env.process(saw.use(2)), env.process(drill.use(3))]);
      yield* van.use(1);
    });
  },
);

draws(
  "four machines that hold no resource make one line",
  ["Arrive > in > cut > a > bend > b > weld > c > paint > out"],
  ({ env }) => {
    const stores = made(Store, env, "in a b c out");
    loop(env, "supply", function* () {
      yield env.timeout(5);
      yield stores[0].put({});
    });
    ["cut", "bend", "weld", "paint"].forEach((name, index) =>
      loop(env, name, function* () {
        const part = yield stores[index].get();
        yield env.timeout(2);
        yield stores[index + 1].put(part);
      })
    );
  },
);

draws(
  "parts that fail their test go back",
  ["Arrive > lathe > gauge > lathe", "gauge > Leave"],
  ({ env }) => {
    const [lathe, gauge] = made(Resource, env, "lathe gauge");
    arrive(env, TIMES, function* (index) {
      for (let pass = 0; pass <= index % 2; pass++) {
        yield* lathe.use(1);
        yield* gauge.use(1);
      }
    });
  },
);

draws(
  "each customer starts the next",
  ["Arrive > desk > till > Leave"],
  ({ env }) => {
    const [desk, till] = made(Resource, env, "desk till");
    function* customer() {
      yield env.timeout(7);
      env.process(customer);
      yield* desk.use(1);
      yield* till.use(1);
    }
    env.process(customer);
  },
);

draws("a model of callbacks alone", ["Arrive > desk > till > Leave"], ({ env }) => {
  const [[desk, till], queue] = [made(Resource, env, "desk till"), new EventQueue(env)];
  function visit(resource, next) {
    const request = resource.request();
    request.addCallback(() =>
      queue.after(2, () => {
        request.release();
        next?.();
      })
    );
  }
  queue.every(5, () => visit(desk, () => visit(till)));
});

draws("a model of async functions", ["Arrive > desk > till > Leave"], ({ env }) => {
  const [desk, till] = made(Resource, env, "desk till");
  async function customer() {
    {
      using request = desk.request();
      await env.promise(request);
      await env.promise(env.timeout(3));
    }
    await env.promise(till.use(1));
  }
  (async () => {
    for (const time of TIMES) {
      await env.promise(env.timeout(time - env.now));
      customer();
    }
  })();
});

draws(
  "an assembler takes from two stores and a tank of glue",
  ["Arrive > legs > assembler > tables", "Arrive > tops > assembler", "glue > assembler"],
  ({ env }) => {
    const [legs, tops, tables] = made(Store, env, "legs tops tables");
    const [glue] = made(Container, env, "glue", { level: 99 });
    for (const store of [legs, tops]) {
      loop(env, "supply", function* () {
        yield env.timeout(9);
        yield store.put({});
      });
    }
    loop(env, "assembler", function* () {
      yield env.allOf([legs.get(), tops.get(), glue.get(1)]);
      yield env.timeout(2);
      yield tables.put({});
    });
  },
);

draws(
  "a group gathers at a barrier, and takes a lift of the model's own",
  ["Arrive > lobby > lift > Leave"],
  ({ env }) => {
    const [lobby, lift] = [new Barrier(env, { name: "lobby" }), new Lift(env, { name: "lift" })];
    arrive(env, TIMES, function* () {
      yield lobby.wait();
      yield* lift.ride(env, 250, 2);
    });
    loop(env, "guide", function* () {
      yield env.timeout(15);
      lobby.release();
    });
  },
);

draws(
  "a belt, a vehicle and two tanks",
  ["Arrive > belt > trucks > dock", "Arrive > well > cistern > Leave"],
  ({ env }) => {
    const belt = new Conveyor(env, { name: "belt", length: 4, speed: 1, pitch: 1 });
    const distance = (a, b) => Math.abs(a - b);
    const trucks = new Fleet(env, { name: "trucks", vehicles: [0], distance, speed: 10 });
    const [[dock], [well, cistern]] = [made(Store, env, "dock"), made(Tank, env, "well cistern")];
    arrive(env, TIMES, function* (crate) {
      yield belt.put(crate);
    });
    loop(env, "driver", function* () {
      const crate = yield belt.get();
      yield* trucks.carry(0, 20);
      yield dock.put(crate);
    });
    well.fill({ rate: 3 });
    well.drain({ rate: 2, into: cistern });
    cistern.drain({ rate: 1 });
  },
);

draws(
  "a choice of desks, and then two things at once",
  [
    "Arrive > For a or b > a > For c and d > c > Leave",
    "For a or b > b > For c and d > d > Leave",
  ],
  ({ env }) => {
    const [a, b, c, d] = made(Resource, env, "a b c d");
    arrive(env, [1, 2, 2], function* () {
      {
        using either = requestAny([a, b]);
        yield either;
        yield env.timeout(5);
      }
      using both = requestAll([c, d]);
      yield both;
      yield env.timeout(1);
    });
  },
);

draws("a hidden station is passed over", ["Arrive > a > c > Leave"], {
  picture: { hide: ["door"] },
  setup({ env }) {
    const all = [
      ...made(Resource, env, "a"),
      new Resource(env, { name: "door 7" }),
      ...made(Resource, env, "c"),
    ];
    arrive(env, TIMES, function* () {
      for (const each of all) yield* each.use(1);
    });
  },
});

draws(
  "stroke.ts",
  [
    "Arrive > acute patient > rehab patient > Leave",
    "acute patient > Leave",
    "Arrive > rehab patient",
  ],
  stroke,
  1000,
);
draws(
  "emergency.ts",
  [
    "Arrive > triage > For doctor and room > doctor > Leave",
    "For doctor and room > room > Leave",
    "For doctor and room > Give up",
  ],
  emergency,
  Infinity,
);
draws(
  "call_centre.ts",
  [
    "Arrive > For billing or all-rounders > billing > Leave",
    "Arrive > For repairs or all-rounders > repairs > Leave",
    "For billing or all-rounders > Give up",
    "For repairs or all-rounders > Give up",
  ],
  callCentre,
  Infinity,
);
draws("web_service.ts", ["Arrive > connections > cpu > Leave"], webService, 130);
draws(
  "breakdowns.ts",
  [
    "Arrive > lathe > press > Leave",
    "Arrive > mechanics > Leave",
  ],
  breakdowns,
  2000,
);
draws("replay.ts", ["Arrive > counter > Leave"], replay, Infinity);
draws(
  "bottling.ts",
  ["filler > to labeller > labeller > to packer > packer > Leave"],
  bottling,
  4000,
);
draws("warehouse.ts", ["Arrive > vehicles > Leave"], warehouse, 600);
draws("terminal.ts", ["Arrive > berths > Leave", "Arrive > tank > berths"], terminal, 2000);

test("a fault that waits for its time is not under way", async () => {
  const { at } = await watch({
    setup({ env }) {
      const [press, fitter] = made(Resource, env, "press fitter");
      arrive(env, [1, 50], () => press.use(1));
      // One starts with the model, and one later.
      function* faults() {
        while (true) {
          yield env.timeout(30);
          using outage = press.outage();
          yield outage;
          yield* fitter.use(2);
        }
      }
      env.process(faults());
      arrive(env, [10], faults, "wear");
    },
  });
  const idle = { press: "0 of 1 busy", fitter: "0 of 1 busy" };
  assert.deepEqual((await at(20)).places, idle);
  assert.deepEqual((await at(31)).places, { press: "0 of 1 busy; 1 out", fitter: "1 of 1 busy" });
  assert.deepEqual((await at(45)).places, idle);
  assert.deepEqual((await at(100)).flows, ["Arrive > press", "press > Leave"]);
});

test("a worker who polls a store is no station, and gives nothing up", async () => {
  const { at } = await watch({
    setup({ env }) {
      const [[tray], [desk]] = [made(Store, env, "tray"), made(Resource, env, "desk")];
      arrive(env, [30, 60], function* (letter) {
        yield tray.put(letter);
      });
      loop(env, "clerk", function* () {
        const { key } = yield* env.firstOf({ letter: tray.get(), bored: env.timeout(4) });
        yield* key === "letter" ? desk.use(2) : env.timeout(3);
      });
    },
  });
  const { places, flows } = await at(100);
  assert.deepEqual(Object.keys(places), ["tray", "desk"]);
  assert.deepEqual(flows, ["Arrive > tray", "desk > Leave", "tray > desk"]);
});

test("an until that loses a race is no giving up", async () => {
  const { at } = await watch({
    setup({ env }) {
      const [light, [road]] = [
        new State(env, "red", { name: "light" }),
        made(Resource, env, "road"),
      ];
      arrive(env, TIMES, function* () {
        yield* env.firstOf({ green: light.until((it) => it === "green"), late: env.timeout(2) });
        yield* road.use(1);
      });
    },
  });
  const { places, flows } = await at(2.5);
  assert.equal(places.light, "red; 2 waiting");
  assert.deepEqual(flows, ["Arrive > road", "road > Leave"]);
});

test("six who wait for a doctor and a room are six, and a team with no agents has no queue", async () => {
  const { at } = await watch({
    setup({ env }) {
      const [doctor, room, sales] = made(Resource, env, "doctor room sales");
      const [spare] = made(Resource, env, "spare", { capacity: 0 });
      const hold = (ask) =>
        function* () {
          using claim = ask();
          yield claim;
          yield env.timeout(50);
        };
      arrive(env, Array(7).fill(1), hold(() => requestAll([doctor, room])));
      arrive(env, [1, 1], hold(() => requestAny([sales, spare])));
    },
  });
  assert.deepEqual((await at(2)).places, {
    "For doctor and room": "6 waiting",
    doctor: "1 of 1 busy",
    room: "1 of 1 busy",
    "For sales or spare": "1 waiting",
    sales: "1 of 1 busy",
    spare: "closed",
  });
});

draws("a client posts a message, and goes on from the reply", [
  "Arrive > inbox > database > front > Leave",
], ({ env }) => {
  const [[inbox], [database, front]] = [
    made(Store, env, "inbox"),
    made(Resource, env, "database front"),
  ];
  arrive(env, TIMES, function* () {
    const reply = env.event();
    yield inbox.put(reply);
    yield reply;
    yield* front.use(1);
  });
  loop(env, "server", function* () {
    const reply = yield inbox.get();
    yield* database.use(2);
    reply.succeed();
  });
});

draws("work that goes on through an array is not said to leave", ["Arrive > a"], ({ env }) => {
  const [[a, b], line] = [made(Resource, env, "a b"), []];
  let bell = env.event();
  arrive(env, TIMES, function* (job) {
    yield* a.use(1);
    line.push(job);
    bell.succeed();
    bell = env.event();
  });
  loop(env, "server", function* () {
    if (line.length === 0) yield bell;
    line.shift();
    yield* b.use(2);
  });
});

draws("a part rides a belt itself", ["Arrive > a > belt > b > Leave"], ({ env }) => {
  const belt = new Conveyor(env, { name: "belt", length: 4, speed: 1, pitch: 1 });
  const [a, b] = made(Resource, env, "a b");
  arrive(env, TIMES, function* (part) {
    yield* a.use(1);
    yield belt.put(part);
    yield belt.get();
    yield* b.use(1);
  });
});

draws("demand that sleeps between its tries is no station", ["stock > Leave"], ({ env }) => {
  const [stock] = made(Container, env, "stock", { level: 99 });
  loop(env, "demand", function* () {
    yield env.timeout(2);
    stock.tryGet(1);
  });
});

draws("async code that sleeps by setTimeout", ["Arrive > a > b > Leave"], ({ env }) => {
  installTimers(env);
  const stations = made(Resource, env, "a b");
  setInterval(async () => {
    for (const station of stations) {
      using request = station.request();
      await env.promise(request);
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
  }, 7);
});
