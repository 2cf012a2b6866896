import assert from "node:assert/strict";
import { test } from "node:test";
import { Environment, Random, Resource } from "@tickless/sim";
import { Calendar } from "@tickless/sim/data";
import { scene } from "../helpers.js";

const london = (unit = "hours", start = "2027-03-22T00:00") =>
  new Calendar({ start, timeZone: "Europe/London", unit });
const line = (from, to, value = 1, days) => ({ days, from, to, value });
const OFFICE = [line("08:00", "16:00", 1, "Mon-Fri")];

/** Each change of capacity from `start` to `end`, looked for every half unit. */
function changes(plan, start, end) {
  const env = new Environment();
  const resource = new Resource(env);
  if (start > 0) env.run(start);
  resource.follow(plan);
  const seen = [[start, resource.capacity]];
  for (let time = start + 0.5; time <= end; time += 0.5) {
    env.run(time + 0.001);
    if (resource.capacity !== seen.at(-1)[1]) seen.push([time, resource.capacity]);
  }
  return seen.map((each) => each.join(":")).join(" ");
}

test("model time is real time across a change of the clocks, from any kind of date", () => {
  const calendar = london();
  const date = calendar.dateOf(175);
  assert.equal(date.toString(), "2027-03-29T08:00:00+01:00[Europe/London]");
  for (
    const each of [
      ...[
        "2027-03-29T08:00",
        "2027-03-29 08:00:00.000",
        "2027-03-29T07:00Z",
        "2027-03-29T02:00-05:00",
      ],
      ...["2027-03-29T09:00[Europe/Paris]", new Date("2027-03-29T07:00Z")],
      ...[date, date.toInstant(), date.toPlainDateTime(), date.withTimeZone("Asia/Tokyo")],
    ]
  ) assert.equal(calendar.timeOf(each), 175, String(each));
  assert.equal(calendar.timeOf(date.toPlainDate()), 167);
  assert.equal(london("days").timeOf("2027-03-21T12:00"), -0.5);
  assert.equal(london("seconds").timeOf("2027-03-22T00:01:30.5"), 90.5);
  assert.equal(calendar.dateOf(1 / 3).minute, 20);
  assert.equal(
    new Calendar({ start: "2027-07-01", unit: "hours" }).start,
    "2027-07-01T00:00:00+00:00",
  );
});

test("a skipped time moves on and a repeated one is the first, as in Temporal", () => {
  assert.equal(london("hours", "2027-03-28").timeOf("2027-03-28T01:30"), 1.5);
  assert.equal(london("hours", "2027-10-31").timeOf("2027-10-31T01:30"), 1.5);
  assert.equal(london("hours", "2027-10-31").timeOf("2027-10-31T01:30+00:00"), 2.5);
  for (
    const [timeZone, ...starts] of [
      ["America/New_York", "2027-03-13", "2027-11-06"],
      ["Australia/Lord_Howe", "2027-04-03", "2027-10-02"],
      ["America/Sao_Paulo", "2018-02-17", "2018-11-03"],
      ["Pacific/Apia", "2011-12-29"],
      ["+05:45", "2027-01-01"],
    ]
  ) {
    for (const start of starts) {
      const calendar = new Calendar({ start, timeZone, unit: "seconds" });
      const zero = calendar.dateOf(0);
      for (let minutes = 0; minutes < 3 * 1440; minutes += 15) {
        const local = zero.toPlainDateTime().add({ minutes });
        const expected =
          (local.toZonedDateTime(timeZone).epochMilliseconds - zero.epochMilliseconds) / 1000;
        assert.equal(calendar.timeOf(local.toString()), expected, `${local} in ${timeZone}`);
      }
    }
  }
});

test("shifts follow the local clock, add up, and can begin in mid-run", () => {
  const nights = [line("22:00", "06:00", 2)];
  assert.equal(changes(london().shifts(nights), 140, 175), "140:0 142:2 149:0 165:2 173:0");
  assert.equal(changes(london("hours", "2027-10-30").shifts(nights), 0, 32), "0:2 6:0 22:2 31:0");
  const overlapping = [
    line("08:00", "16:00", 2),
    line("12:00", "24:00"),
    line("06:00", "06:00", 4, "Sun-Mon"),
  ];
  assert.equal(changes(london().shifts(overlapping), 0, 33), "0:4 8:6 12:7 16:5 24:4 30:0 32:2");
  // Lines that meet in the skipped hour neither overlap nor leave a gap.
  const meeting = [line("00:00", "01:30", 1), line("01:30", "02:00", 2), line("02:00", "00:00", 3)];
  assert.equal(changes(london("hours", "2027-03-28").shifts(meeting), 0, 23), "0:1 1:3 23:1");
  assert.equal(
    changes(london().shifts(nights, { closed: ["2027-03-23"] }), 20, 71),
    "20:0 22:2 30:0 70:2",
  );
});

test("a job waits out a holiday and a weekend, and the run then ends", () => {
  const plan = london().shifts(OFFICE, { closed: ["2027-03-26"] });
  for (const _replication of [1, 2]) {
    const env = new Environment();
    const ends = [36, 4].map((work) => {
      const machine = new Resource(env, { preemptive: true });
      machine.follow(plan);
      return env.process(function* () {
        yield* machine.use(work);
        return env.now;
      });
    });
    env.run();
    assert.deepEqual([...ends.map(({ value }) => value), env.now], [179, 12, 179]);
  }
});

test("an endless plan keeps a run going only while it could serve someone", () => {
  const endOf = (rota, act, options) => {
    const { env, from } = scene();
    const desk = new Resource(env, { name: "desk", preemptive: true });
    desk.follow(london().shifts(rota, options));
    from(0, () => act(desk, env));
    env.run();
    return env;
  };
  const tooMany = endOf(OFFICE, (desk) => desk.use(1, { amount: 2 }));
  assert.equal(tooMany.now, 0);
  assert.match(
    JSON.stringify(
      tooMany.blocked().map(({ process: _, ...rest }) => Object.values(rest).map(String)),
    ),
    /at most 1/,
  );
  assert.equal(endOf([line("08:00", "16:00", 0)], (desk) => desk.use(1)).now, 0);
  assert.throws(
    () => endOf(OFFICE, (desk) => (desk.outage(), desk.use(1))),
    /time 0[^]*until an outage/,
  );
  assert.equal(
    endOf([line("00:00", "00:00")], (desk) => desk.use(30), { closed: ["2027-03-23"] }).now,
    54,
  );
  const repaired = endOf(OFFICE, function* (desk, env) {
    const outage = desk.outage();
    env.timeout(20).addCallback(() => outage.end());
    yield* desk.use(1);
  });
  assert.equal(repaired.now, 33);
});

/** When each job `[arrival, length, options]` ends, under a rota with overtime. */
function withOvertime(rota, jobs, preemptive = false) {
  const { env, from } = scene();
  const nurses = new Resource(env, { preemptive });
  nurses.follow(london().shifts(rota), { handover: "overtime" });
  const ends = jobs.map(([time, ...job]) =>
    from(time, function* () {
      yield* nurses.use(...job);
      return env.now;
    })
  );
  env.run();
  assert.equal(nurses.count, 0);
  return ends.map(({ value }) => value);
}

test("with overtime, each line is a crew, and only the one that leaves goes on overtime", () => {
  const [early, late, evening] = [
    line("08:00", "16:00"),
    line("12:00", "20:00"),
    line("16:00", "24:00"),
  ];
  assert.deepEqual(withOvertime([early, evening], [[15, 3], [15.5, 1]]), [18, 17]);
  // The late crew's coming frees nobody of the early crew.
  assert.deepEqual(withOvertime([early, late], [[9, 5], [10, 5], [11, 1]]), [14, 17, 15]);
  // At 16 the early job goes on overtime, and the late crew is still busy until 17.
  assert.deepEqual(withOvertime([early, late], [[9, 10], [12, 5], [13, 1]]), [19, 17, 18]);
  // The early crew's overtime does not hold up the late crew.
  assert.deepEqual(withOvertime([early, late], [[9, 10], [17, 1]]), [19, 18]);
  // With both free, the crew that stays longer takes the job.
  assert.deepEqual(withOvertime([early, late], [[15, 3], [17, 1]]), [18, 19]);
  // A job of both crews keeps the late one, and leaves the evening crew free.
  assert.deepEqual(
    withOvertime([early, late, evening], [[15, 4, { amount: 2 }], [16, 5], [16, 1]]),
    [19, 21, 20],
  );
  // Evicting it would free one unit, not two, so that is not done for a request of three.
  const urgent = [17, 1, { amount: 3, priority: -1 }];
  const morning = line("06:00", "09:00", 2);
  assert.deepEqual(
    withOvertime([early, late, evening, morning], [[15, 4, { amount: 2 }], urgent], true),
    [19, 33],
  );
});

test("a partial release sends the overtime home first, and a new plan takes over the holders", () => {
  const { env, from, at, say, log } = scene();
  const nurses = new Resource(env);
  const rota = [line("08:00", "16:00"), line("12:00", "20:00", 2)];
  nurses.follow(london().shifts(rota), { handover: "overtime" });
  from(15, function* () {
    const team = yield nurses.request({ amount: 3 });
    for (const _ of [1, 2, 3]) {
      yield env.timeout(1.5);
      team.release(1);
    }
  });
  from(16, function* () {
    yield nurses.request();
    say("granted");
  });
  at(19, () => nurses.follow([{ from: 0, capacity: 2 }]));
  env.run();
  assert.deepEqual([log, nurses.count], [["18 granted"], 1]);
  assert.deepEqual([nurses.tryRequest() !== undefined, nurses.tryRequest()], [true, undefined]);
});

test("a rota's rates are per hour whatever the unit, and nobody comes outside it", () => {
  for (const [unit, day] of [["minutes", 1440], ["days", 1]]) {
    const calendar = new Calendar({ start: "2027-01-04", unit });
    const rates = calendar.rates([line("09:00", "17:00", 10)], { closed: ["2027-01-05"] });
    const next = new Random(1).arrivalTimes({ rates });
    let count = 0;
    for (let time; (time = next() / day) < 501; count++) {
      assert.ok(time % 1 >= 9 / 24 && time % 1 <= 17 / 24 && Math.floor(time) !== 1, String(time));
    }
    assert.ok(Math.abs(count - 80 * 500) < 4 * Math.sqrt(80 * 500), String(count));
  }
});

test("without a change of the clocks, endless rates give the arrivals of a rate table", () => {
  const calendar = new Calendar({ start: "2027-01-04", unit: "hours" });
  const rates = calendar.rates([line("22:00", "02:00", 0.5), line("08:00", "09:30", 3)]);
  const table = [{ from: 8, to: 9.5, rate: 3 }, { from: 22, to: 2, rate: 0.5 }];
  const ours = new Random(2).arrivalTimes({ rates, start: 1000.25 });
  const theirs = new Random(2).arrivalTimes({ rates: table, period: 24, start: 1000.25 });
  for (let draw = 0; draw < 2000; draw++) assert.ok(Math.abs(ours() - theirs()) < 1e-7);
  const none = calendar.rates([line("08:00", "09:00", 0)]);
  assert.equal(new Random(1).arrivalTimes({ rates: none })(), Infinity);
});

test("what is wrong with a calendar or a rota is refused, with the cure", () => {
  const [calendar, desk] = [london(), new Resource(new Environment())];
  const make = (options) => () => new Calendar({ start: "2027-01-01", unit: "hours", ...options });
  for (
    const [action, message] of [
      [make({ unit: "weeks" }), /unit is "weeks", expected "seconds"/],
      [make({ timeZone: "Europe/Lundon" }), /timeZone is "Europe\/Lundon"/],
      [make({ timeZone: "BST" }), /timeZone is "BST"/],
      [make({ timezone: "UTC" }), /an option is "timezone"/],
      [make({ start: "2027-02-30" }), /start is "2027-02-30", expected a real date/],
      [() => calendar.timeOf("01/02/2027"), /ISO text/],
      [() => calendar.timeOf(5), /date is 5/],
      [() => calendar.dateOf(Infinity), /time is Infinity/],
      [() => calendar.shifts([line("08:00", "16:00", 1.5)]), /line 1 .* value is 1.5/],
      [() => calendar.rates([line("08:00", "16:00", -1)]), /value is -1/],
      [() => calendar.shifts([line(8, "16:00")]), /from is 8, expected a time of day/],
      [() => calendar.shifts([line("08:00", "25:00")]), /to is "25:00"/],
      [() => calendar.shifts([line("08:00", "16:00", 1, "Mon-Fry")]), /days is "Mon-Fry"/],
      [() => calendar.shifts([{ ...line("08:00", "16:00"), day: "Mon" }]), /"day"/],
      [() => calendar.shifts(Promise.resolve([])), /await it/],
      [() => calendar.shifts(OFFICE, { closed: "2027-03-26" }), /closed is/],
      [() => calendar.shifts(OFFICE, { closed: [new Date("2027-06-01")] }), /whole local day/],
      [() => desk.follow(calendar.rates(OFFICE)), /calendar.shifts\(\)/],
      [() => desk.follow(calendar.shifts(OFFICE), { period: 24 }), /period is 24/],
      [() => new Random(1).arrivalTimes({ rates: calendar.shifts(OFFICE) }), /calendar.rates\(\)/],
    ]
  ) assert.throws(action, message);
});

test("under any mix of crews, sizes, evictions and outages, every job ends and no unit is lost", () => {
  const rota = [line("06:00", "14:00", 2), line("10:00", "18:30"), line("14:00", "02:00", 2)];
  const plan = london().shifts(rota, { closed: ["2027-03-24"] });
  for (let seed = 0; seed < 40; seed++) {
    const { env, from, at } = scene();
    const upTo = (max, random = new Random(seed)) => random.integer({ min: 0, max });
    const [time, small] = [upTo(150), upTo(2, new Random(`small ${seed}`))];
    const nurses = new Resource(env, { preemptive: seed % 2 === 0 });
    nurses.follow(plan, { handover: "overtime" });
    const jobs = Array.from(
      { length: 60 },
      () =>
        from(time(), () => nurses.use(1 + 3 * small(), { amount: 1 + small(), priority: small() })),
    );
    from(time(), function* () {
      const outage = yield nurses.outage({ amount: 1 + small(), evict: true });
      yield env.timeout(5);
      outage.end();
    });
    at(time(), () => nurses.follow(plan, { handover: "overtime" }));
    env.run();
    assert.ok(jobs.every(({ ok }) => ok), `seed ${seed}`);
    env.run(london().timeOf("2027-06-01T11:00"));
    const free = Array.from({ length: 5 }, () => nurses.tryRequest()).filter(Boolean);
    assert.deepEqual([free.length, nurses.count], [3, 3], `seed ${seed}`);
  }
});

test("a start that names its zone gives the calendar that zone, unless another is passed", () => {
  const text = "2027-07-01T08:00[Europe/Paris]";
  const paris = new Calendar({
    start: "2027-07-01T08:00",
    timeZone: "Europe/Paris",
    unit: "hours",
  });
  for (const start of [text, paris.dateOf(0)]) {
    assert.equal(new Calendar({ start, unit: "hours" }).timeOf("2027-07-01T09:00"), 1);
  }
  assert.equal(london("hours", text).timeOf("2027-07-01T09:00"), 2);
});
