// `tickless app`, as far as it can be seen without a browser.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { test } from "node:test";
import { folderWith, ROOT, scratch, start, TICKLESS, tickless, until } from "../cli/command.js";
import { slow } from "../slow.js";
import { SIGNALS } from "../cli/signals.js";

const modelWith = (top, body = "", fields = "") =>
  `import { defineModel } from "@tickless/sim/experiment";
  import { readTable } from "@tickless/sim/data";
  ${top}
  export default defineModel({ duration: 9, ${fields} setup({ params, stats }) { ${body} } });`;

async function build(files, ...flags) {
  const cwd = folderWith(files);
  const outcome = await start([...TICKLESS, "app", "model.js", "--out=page.html", ...flags], {
    cwd,
  });
  const page = `${cwd}/page.html`;
  return { ...outcome, cwd, html: existsSync(page) ? readFileSync(page, "utf8") : undefined };
}

test("the emergency department is under 1 MB, and tells nothing of this machine", async () => {
  const file = `${scratch()}/page.html`;
  const { code, stdout, stderr } = await tickless("app", "examples/emergency.ts", "--out", file);
  assert.deepEqual([code, stderr], [0, ""]);
  assert.match(stdout, /^Wrote .* \(\d+ kB\)\n$/);
  const html = readFileSync(file);
  assert.ok(html.length < 1e6);
  for (const path of [ROOT, Deno.env.get("HOME") + "/"]) assert.ok(!html.includes(path), path);
  assert.match(html.toString(), /@dagrejs\/dagre \d[^]*Permission is hereby granted/);
});

test("the data that a model reads goes in and is listed, and no other", async () => {
  const { stdout, html, cwd } = await build({
    "model.js": modelWith(
      `import { readFileSync } from "node:fs";
      import costs from "./my data/costs.json" with { type: "json" };
      const rows = await readTable(new URL("my data/rows.csv", import.meta.url), { columns: { who: "text" } });
      if (import.meta.main) console.log(Deno.readTextFileSync("private.txt"));`,
      'stats.counter(readFileSync(params.plan + ".txt", "utf8")).add(rows.length + costs.one);',
      'params: { plan: "a" }, controls: { plan: { options: ["a", "b"] } },',
    ),
    "my data/rows.csv": "who\nMarigold\n",
    "my data/costs.json": '{ "one": 1 }',
    ...{ "a.txt": "first", "b.txt": "second", "c.txt": "third", "private.txt": "Periwinkle" },
  });
  assert.deepEqual(
    [...stdout.matchAll(/^ {2}"(.*)" \(/gm)].map(([, name]) => name),
    ["a.txt", "b.txt", "my data/costs.json", "my data/rows.csv"],
  );
  assert.ok(html.includes("Marigold"));
  for (const text of ["Periwinkle", btoa("Periwinkle"), cwd]) assert.ok(!html.includes(text));
});

const DOUBTED = {
  "state outside setup": [
    modelWith("const jobs = [1, 2, 3];", 'stats.counter("done").add(jobs.splice(0).length);'),
    /^Warning: two trial runs with one seed differ: "done" was 3, against 0\. .* inside setup/,
  ],
  "a file that only Deno reads": [
    modelWith(
      'const n = typeof Deno === "undefined" ? 1 : +Deno.readTextFileSync("n.txt");',
      'stats.counter("n").add(n);',
    ),
    /^Warning: the page's figures are not those of tickless run: .* "n" was 1, against 5\./,
  ],
  "an optional environment": [
    modelWith("", 'stats.counter("n").add(globalThis.process?.env ? 5 : 1);'),
    /not those of tickless run: .* "n" was 1, against 5\./,
  ],
  "a harmless count and a print": [
    modelWith('let id = 0; console.log("loaded");', 'id++; stats.counter("n").add(2);'),
    /^$/,
  ],
};
for (const [what, [model, warning]] of Object.entries(DOUBTED)) {
  slow(`a page of a model with ${what} is checked against the command`, async () => {
    const { code, stdout, stderr } = await build({ "model.js": model, "n.txt": "5" });
    assert.equal(code, 0);
    assert.match(stdout, /^Wrote .*\n$/);
    assert.match(stderr, warning);
  });
}

const REFUSED = {
  "an environment variable": [modelWith('const n = Deno.env.get("N");', "n;"), /uses Deno.env/],
  "a late write": [
    modelWith('import { writeFileSync } from "node:fs";', 'if (params.x) writeFileSync("a", "");'),
    /uses node:fs.writeFileSync, which a browser lacks/,
  ],
  "the network": [modelWith("", "if (params.x) fetch(params.x);"), /has no network/],
  "a missing table": [
    modelWith('await readTable("gone.csv", { columns: { a: "number" } });'),
    /gone.csv/,
  ],
  "a missing import": [modelWith('import "./gone.js";'), /gone.js/],
  "a syntax error": [modelWith("const = 1;"), /"model.js", line 3/],
  "no default export": ["export const model = 1;", /add export default defineModel/],
  "another default export": ["export default 1;", /add export default defineModel/],
};
for (const [what, [model, reason]] of Object.entries(REFUSED)) {
  test(`a model with ${what} is refused, with the reason`, async () => {
    const { code, stderr, html } = await build({ "model.js": model });
    assert.deepEqual([code, html], [1, undefined]);
    assert.match(stderr, /^tickless: Cannot make a page of "model.js": .*\n$/);
    assert.match(stderr, reason);
  });
}

slow("a page holds no row of a log that only observed reads, and points to that way", async () => {
  const rows = Array.from({ length: 5000 }, (_, at) => [`Patient ${at}`, 1 + at % 7]);
  const files = {
    "log.csv": `name,stay\n${rows.join("\n")}`,
    "log.json": JSON.stringify(rows),
    "inputs.json": JSON.stringify({ version: 1, stay: { values: rows.map(() => 1.23456789012) } }),
  };
  const read = 'await readTable("log.csv", { columns: { stay: "number" } })';
  const imported = (file) => `import data from "./${file}" with { type: "json" };`;
  const [apart, ...within] = await Promise.all([
    modelWith(imported("inputs.json"), "", `inputs: data, observed: async () => ({ a: ${read} }),`),
    modelWith(`${read};`),
    modelWith(imported("log.json"), "stats.tally('a').record(data.length)"),
  ].map((model) => build({ ...files, "model.js": model })));
  assert.deepEqual([apart.code, apart.html.includes("Patient 4321"), apart.stderr], [0, false, ""]);
  for (const { html, stderr } of within) {
    assert.ok(html.includes("Patient 4321"));
    assert.match(stderr, /If "log\.(csv|json)" is a log.*--out inputs\.json/);
  }
});

slow("the page is never written over the model's own files", async () => {
  const model = modelWith('await readTable("page.html", { columns: { a: "number" } });');
  const { stderr, html } = await build({ "model.js": model, "page.html": "a\n1\n" });
  assert.match(stderr, /^tickless: Cannot write .*page.html/);
  assert.equal(html, "a\n1\n");
  assert.equal((await build({ "model.js": modelWith("") }, "--port=0")).code, 2);
});

function ask(url, options = {}) {
  return new Promise((resolve, reject) => {
    request(url, options, async (response) => {
      resolve([
        response.statusCode,
        (await Array.fromAsync(response.setEncoding("utf8"))).join(""),
      ]);
    }).on("error", reject).end();
  });
}

slow("the server has only the page, only for this machine, and follows each file", async () => {
  const cwd = folderWith({
    "model.js": modelWith('import { name } from "./name.js";', "", "name,"),
    "name.js": 'export const name = "First";',
  });
  const serve = (port) => start([...TICKLESS, "app", "model.js", `--port=${port}`], { cwd });
  const server = serve(0);
  try {
    await until(() => server.output.stdout.includes("Ctrl-C"), 90);
    const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(server.output.stdout);
    assert.match((await ask(`${url}?from=mail`))[1], /<h1>First/);
    assert.equal((await ask(`${url}model.js`))[0], 404);
    assert.equal((await ask(url, { method: "POST" }))[0], 405);
    assert.equal((await ask(url, { headers: { host: "localhost.example" } }))[0], 403);
    assert.match((await serve(port)).stderr, /it is in use, so give another --port/);

    folderWith({ "name.js": "export const = <b>" }, cwd);
    assert.match((await ask(url))[1], /could not be built[^]*name.js/);
    folderWith({ "name.js": 'export const name = "Second";' }, cwd);
    assert.match((await ask(url))[1], /<h1>Second/);
  } finally {
    server.kill(SIGNALS.skip ? "SIGKILL" : "SIGINT");
  }
  const { code } = await server;
  if (!SIGNALS.skip) assert.equal(code, 130);
});
