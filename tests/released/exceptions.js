// Where the release's tests do not hold for today's source, and why. An amendment replaces the one
// assertion, so that the rest of its test still runs.

export const AMENDED = [
  {
    file: "tests/experiment/experiment.test.js",
    reason: "It pins a wrong result: a replication that stops in the warm-up counted in a metric.",
    was: "await means(5), [null, undefined, null, 1]",
    is: "await means(5), [null, undefined, null, null]",
  },
  {
    file: "tests/resources/operations.test.js",
    reason: "It pins a refusal, and no program can rely on that: a shift may now have a `to`.",
    was: "crane.follow([{ from: 8, to: 16, capacity: 2 }]), /add one of capacity 0/",
    is: "crane.follow([{ from: 8, to: 6, capacity: 2 }]), /to is 6/",
  },
  {
    file: "tests/experiment/table.test.js",
    reason: "It pins a limit, which has been raised for logs of a million rows.",
    was: "[new Uint8Array(2 ** 24 + 1), /limit of 16 MiB/]",
    is: "[new Uint8Array(2 ** 28 + 1), /limit of 256 MiB/]",
  },
  {
    file: "tests/project/docs.test.js",
    reason: "The help has grown, so the release's manual no longer holds all of it.",
    was: 'assert.ok(read("docs/command-line.md").includes(HELP));',
    is: "assert.match(HELP, /^Usage: tickless run MODEL/);",
  },
];

export const LEFT_OUT = [
  {
    file: "tests/project/project.test.js",
    reason: "It tests the release's own folders, and that the API is no larger than it was then.",
  },
];
