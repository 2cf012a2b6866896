import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { scratch, start, TICKLESS, tickless } from "../cli/command.js";
import { freePort, redisServer } from "./redis_server.js";

export const MODEL = "tests/experiment/queue_model.js";
export const PASSWORD = "s3cret/pw";

/** A test with a Redis that has a password. All that it starts is killed at its end. */
export function withCluster(name, body) {
  test(name, async () => {
    const [folder, port, children] = [scratch(), freePort(), []];
    const serve = () => redisServer(folder, port, "--requirepass", PASSWORD);
    let server = await serve();
    const url = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;
    const launch = (command, options) => children[children.push(start(command, options)) - 1];
    const startsFile = `${folder}/starts`;
    writeFileSync(startsFile, "");
    try {
      await body({
        url,
        folder,
        launch,
        run: (...flags) => launch([...TICKLESS, "run", MODEL, "--json", ...flags, "--redis", url]),
        worker: (model = MODEL) =>
          launch([...TICKLESS, "worker", model, "--workers", "1", "--redis", url]),
        slow: (
          ms,
          replications,
        ) => [
          `--set=busyMs=${ms}`,
          `--set=startsFile=${startsFile}`,
          `--replications=${replications}`,
        ],
        starts: () => readFileSync(startsFile).length,
        redis: async (...command) =>
          (await start(["redis-cli", "-p", String(port), "-a", PASSWORD, ...command])).stdout
            .trim(),
        async restartRedis() {
          await server.kill();
          await new Promise((resolve) => setTimeout(resolve, 1500));
          server = await serve();
        },
      });
      for (const { output } of children) assert.ok(!/s3cret/.test(output.stdout + output.stderr));
    } finally {
      for (const child of children) child.kill("SIGKILL");
      await Promise.all([...children, server.kill()]);
    }
  });
}

/** The run ended well, with each replication once, and the figures of a local run. */
export async function assertWhole(run, replications) {
  const { code, stdout, stderr } = await run;
  assert.equal(code, 0, stderr);
  const local = await tickless("run", MODEL, "--json", `--replications=${replications}`);
  const figures = (json) =>
    JSON.parse(json).scenarios.map(({ metrics, replications }) => [metrics, replications]);
  assert.deepEqual(figures(stdout), figures(local.stdout));
}
