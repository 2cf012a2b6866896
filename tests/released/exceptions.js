// Where a release's tests of public behaviour do not hold for today's source, and why. Tests of
// internals need no entry. An entry that matches nothing in one of its releases is an error.
import { RELEASES } from "./commit.js";

/** Each replaces one assertion, so that the rest of its test still runs. */
export const AMENDED = [
  {
    releases: ["27c6675"],
    file: "tests/experiment/experiment.test.js",
    reason: "It pins a wrong result: a replication that stops in the warm-up counted in a metric.",
    was: "await means(5), [null, undefined, null, 1]",
    is: "await means(5), [null, undefined, null, null]",
  },
  {
    releases: ["27c6675"],
    file: "tests/resources/operations.test.js",
    reason: "It pins a refusal, and no program can rely on that: a shift may now have a `to`.",
    was: "crane.follow([{ from: 8, to: 16, capacity: 2 }]), /add one of capacity 0/",
    is: "crane.follow([{ from: 8, to: 6, capacity: 2 }]), /to is 6/",
  },
  {
    releases: ["27c6675"],
    file: "tests/experiment/table.test.js",
    reason: "It pins a limit, which has been raised for logs of a million rows.",
    was: "[new Uint8Array(2 ** 24 + 1), /limit of 16 MiB/]",
    is: "[new Uint8Array(2 ** 28 + 1), /limit of 256 MiB/]",
  },
  {
    releases: ["2893d17"],
    file: "tests/resources/processor.test.js",
    reason: "It pins a refusal, and no program can rely on that: a capacity of 0 now pauses jobs.",
    was: "cpu.capacity = 0, /capacity is 0.*above 0/",
    is: "cpu.capacity = -1, /capacity is -1/",
  },
  {
    releases: ["2893d17"],
    file: "tests/resources/processor.test.js",
    reason: "It pins the same refusal, for a new processor.",
    was: "{ capacity: 0 }), /capacity is 0/",
    is: "{ capacity: -1 }), /capacity is -1/",
  },
  {
    releases: RELEASES,
    file: "tests/cli/cli.test.js",
    reason: "It pins the layout of the table for people, which now shows a share in percent.",
    was: String.raw`/desk.utilization +0.[45]\d+ +± 0.0\d+ +20/`,
    is: String.raw`/desk.utilization +[45]\d.\d% +± \d.\d% +20/`,
  },
  {
    releases: ["2893d17"],
    file: "tests/deciding/sweep.test.js",
    reason: "It pins the order of that table, which now leads with the default headline.",
    was: '"size.within20",\n    "desk.utilization",',
    is: '"size.within20",\n    "desk.wait.p50",',
  },
  ...[
    ["kindsOf(model), [], name", 'kindsOf(model), /impatient/.test(name) ? ["gave-up"] : [], name'],
    ["kindsOf(shop(true)), []", 'kindsOf(shop(true)), ["idle"]'],
    ["experiment({ duration: 2, setup })", "experiment({ duration: 1, setup })"],
    [
      "callers]) assert.deepEqual(await kindsOf(model), [])",
      'callers]) assert.deepEqual(await kindsOf(model), model === callers ? ["gave-up"] : [])',
    ],
  ].map(([was, is]) => ({
    releases: ["2893d17"],
    file: "tests/experiment/warnings.test.js",
    reason: "Its model has callers who give up, or runs dry early, and those are now warned of.",
    was,
    is,
  })),
  {
    releases: ["2893d17"],
    file: "tests/examples/examples.test.js",
    reason:
      "The call centre led with waits that leave out those who hang up, which is now warned of.",
    was: 'assert.doesNotMatch(output, /Warning/);\n});\n\ntest("retries',
    is: 'assert.doesNotMatch(output, /Warning \\((?!gave-up)/);\n});\n\ntest("retries',
  },
];

/** Each leaves out the cases of a file, or those whose text holds `title`. */
export const LEFT_OUT = [
  {
    releases: RELEASES,
    file: "tests/project/project.test.js",
    reason: "It tests the release's own folders, and that the API is no larger than it was then.",
  },
  {
    releases: RELEASES,
    file: "tests/project/docs.test.js",
    title: "runs, and prints what the page says",
    reason: "It pins the layout of tables. programs.check.js runs the same code, for its figures.",
  },
  {
    releases: ["2893d17"],
    file: "tests/cluster/identity.check.js",
    title: "jobs and outcomes that the release left",
    reason: "It needs the git history. redis.check.js does the same for every release.",
  },
];
