// One page in Firefox and in WebKit, as Debian has them. Playwright drives only its own builds of
// those, so each is driven by its own WebDriver protocol.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { before, test } from "node:test";
import { folderWith, scratch, tickless, until } from "../cli/command.js";

const MODEL = "examples/emergency.ts";
const PIN = JSON.stringify(["four", ["doctors", "4"]]);
const file = `${scratch()}/page.html`;
const address = `file://${file}#${new URLSearchParams({ seed: 3, replications: 4, pin: PIN })}`;

before(async () => assert.equal((await tickless("app", MODEL, "--out", file)).code, 0));

/** Runs in the page. */
async function use() {
  const find = (selector) => document.querySelector(selector);
  async function when(look) {
    while (!look()) await new Promise((resolve) => setTimeout(resolve, 100));
    return look();
  }
  await when(() => find('.place[aria-label*="triage: 1 of 1 busy"]'));
  find("#compare-tab").click();
  find("#run").click();
  await when(() => !find("#outcome").hidden);
  const downloads = [];
  URL.createObjectURL = (blob) => `#${downloads.push(blob)}`;
  HTMLAnchorElement.prototype.click = () => {};
  for (const name of ["JSON", "Scenarios"]) find(`[aria-label="Download ${name}"]`).click();
  const texts = await Promise.all(downloads.map((blob) => blob.text()));
  return JSON.stringify([...texts, find("#doubt").textContent]);
}

/** It has a home of its own, and ends with all that it started. */
function launched(command, ...args) {
  const home = scratch();
  const child = spawn(command, args, {
    detached: true,
    stdio: ["ignore", "ignore", "pipe"],
    env: { ...process.env, HOME: home, TMPDIR: home },
  });
  const closed = once(child, "exit");
  const program = {
    said: "",
    async [Symbol.asyncDispose]() {
      if (child.pid && child.exitCode === null) process.kill(-child.pid, "SIGTERM");
      await closed;
      child.stderr.destroy();
    },
  };
  child.stderr.on("data", (text) => program.said += text);
  return program;
}

async function inFirefox() {
  const profile = folderWith({ "user.js": 'user_pref("network.dns.disabled", true);' });
  const flags = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"];
  await using firefox = launched("firefox-esr", ...flags);
  await until(() => /ws:\S+\s/.test(firefox.said), 120);
  const socket = new WebSocket(`${/ws:\S+/.exec(firefox.said)[0]}/session`);
  await once(socket, "open");
  async function ask(method, params) {
    socket.send(JSON.stringify({ id: 1, method, params }));
    const answer = JSON.parse((await once(socket, "message"))[0].data);
    assert.equal(answer.type, "success", answer.message);
    return answer.result;
  }
  try {
    await ask("session.new", { capabilities: {} });
    const { context } = await ask("browsingContext.create", { type: "tab" });
    await ask("browsingContext.navigate", { context, url: address, wait: "complete" });
    const call = { functionDeclaration: String(use), target: { context }, awaitPromise: true };
    const { result, exceptionDetails } = await ask("script.callFunction", call);
    return result?.value ?? assert.fail(exceptionDetails.text);
  } finally {
    socket.close();
  }
}

async function inWebKit() {
  const free = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = free.addr;
  free.close();
  await using _driver = launched("xvfb-run", "-a", "WebKitWebDriver", `--port=${port}`);
  async function ask(path, body) {
    const request = body && { method: "POST", body: JSON.stringify(body) };
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, request);
    const { value } = await response.json();
    assert.ok(response.ok, JSON.stringify(value));
    return value;
  }
  await until(() => ask("status").catch(() => false), 120);
  const capabilities = { alwaysMatch: { timeouts: { script: 200_000 } } };
  const { sessionId } = await ask("session", { capabilities });
  await ask(`session/${sessionId}/url`, { url: address });
  return await ask(`session/${sessionId}/execute/sync`, { script: `return (${use})()`, args: [] });
}

for (const [name, open] of [["Firefox", inFirefox], ["WebKit", inWebKit]]) {
  test(`in ${name}, a page plays and gives the command's JSON`, { timeout: 300_000 }, async () => {
    const [json, scenarios, doubt] = JSON.parse(await open());
    const table = `${folderWith({ "scenarios.csv": scenarios })}/scenarios.csv`;
    const flags = ["--scenarios", table, "--seed=3", "--replications=4", "--json"];
    const { stdout } = await tickless("run", MODEL, ...flags);
    // The command that repeats it names the table by another path.
    assert.deepEqual({ ...JSON.parse(json), command: "" }, { ...JSON.parse(stdout), command: "" });
    assert.equal(JSON.parse(json).scenarios.at(-1).params.doctors, 4);
    assert.equal(doubt, "");
  });
}
