// Needs redis-server, openssl, and Node with npm.
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { ROOT, scratch, start, TICKLESS, until } from "../cli/command.js";
import { pack, projectWith } from "../package/install.js";
import { freePort, redisServer } from "./redis_server.js";
import { assertWhole, MODEL, PASSWORD, withCluster } from "./with_cluster.js";

withCluster("Deno and Node workers give a local run's output, bit for bit", async (cluster) => {
  const { folder, url, launch } = cluster;
  const scenarios = `${folder}/scenarios.csv`;
  writeFileSync(scenarios, "servers,failChance\n3,0\n4,0.1\n");
  const outputs = async (name, ...flags) => {
    const files = [`${folder}/${name}.csv`, `${folder}/${name}.html`];
    const { code, stdout, stderr } = await launch([
      ...[
        ...TICKLESS,
        "run",
        MODEL,
        "--json",
        "--scenarios",
        scenarios,
        "--precision=desk.wait=8%",
      ],
      ...["--csv", files[0], "--report", files[1], ...flags],
    ], { env: { TICKLESS_REDIS_URL: url } });
    return [code, stdout, stderr, ...files.map((file) => readFileSync(file, "utf8"))];
  };
  const local = await outputs("local");
  assert.equal(local[0], 1);

  const ready = (worker) => until(() => worker.output.stderr.includes("Working"));
  const project = await projectWith(await pack(), "bullmq@6", "ioredis@6");
  cpSync(`${ROOT}/${MODEL}`, `${project}/model.js`);
  const onNode = [
    "node_modules/.bin/tickless",
    "worker",
    "model.js",
    "--workers=1",
    "--redis",
    url,
  ];
  await ready(launch(["node", ...onNode], { cwd: project }));
  assert.deepEqual(await outputs("node", "--redis"), local);
  await cluster.redis("flushall");
  await ready(cluster.worker());
  assert.deepEqual(await outputs("mixed", "--redis"), local);

  for (const key of (await cluster.redis("keys", "*")).split("\n")) {
    const ttl = Number(await cluster.redis("ttl", key));
    assert.ok(ttl !== -1 && ttl <= 600, `${key} lives for ${ttl}`);
  }
});

withCluster(
  "a killed worker's job is redone within a minute",
  async ({ run, worker, slow, starts }) => {
    const [doomed, running] = [worker(), run(...slow(500, 6))];
    await until(() => starts() === 3);
    doomed.kill("SIGKILL");
    worker();
    await until(() => running.output.code !== undefined, 60);
    await assertWhole(running, 6);
    assert.equal(starts(), 7);
  },
);

withCluster(
  "a killed run is resumed, and a finished one is not",
  async ({ run, worker, slow, starts }) => {
    worker();
    const first = run(...slow(450, 10));
    await until(() => starts() === 6);
    first.kill("SIGKILL");
    const second = run(...slow(450, 10));
    await assertWhole(second, 10);
    assert.equal(starts(), 10);
    assert.match(second.output.stderr, /Reusing [5-8] replications/);

    const third = run(...slow(450, 10));
    await assertWhole(third, 10);
    assert.deepEqual([starts(), third.output.stderr], [20, ""]);
  },
);

withCluster("a Redis that is killed and restarted is survived", async (cluster) => {
  cluster.worker();
  const running = cluster.run(...cluster.slow(450, 8));
  await until(() => cluster.starts() === 3);
  await cluster.restartRedis();
  await assertWhole(running, 8);
  assert.match(running.output.stderr, /Lost Redis[^]*Redis is back/);
});

withCluster(
  "a replication longer than a lock runs once, and an error is not retried",
  async (cluster) => {
    cluster.worker();
    cluster.worker();
    const { code, stderr } = await cluster.run(...cluster.slow(27_000, 1), "--set=failChance=1");
    assert.deepEqual([code, cluster.starts()], [1, 1]);
    assert.match(stderr, /RangeError: bad luck/);
  },
);

withCluster("a worker of another version takes nothing, and the run says so", async (cluster) => {
  const copy = cluster.folder;
  cpSync(`${ROOT}/${MODEL}`, `${copy}/model.js`);
  writeFileSync(`${copy}/model.js`, "// changed\n", { flag: "a" });
  const stranger = cluster.worker(`${copy}/model.js`);
  await until(() => stranger.output.stderr.includes("Working"));
  const running = cluster.run(...cluster.slow(0, 4));
  await until(
    () => /no worker .*\(1 run another model or version\)/.test(running.output.stderr),
    10,
  );
  running.kill("SIGINT");
  stranger.kill("SIGTERM");
  assert.deepEqual([(await running).code, (await stranger).code, cluster.starts()], [130, 0, 0]);
});

withCluster(
  "a Redis that is absent, silent or locked gives a clear error in time",
  async (cluster) => {
    using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const began = Date.now();
    await Promise.all([
      [`redis://:s3cret@127.0.0.1:${freePort()}`, /ECONNREFUSED/],
      [`redis://:s3cret@127.0.0.1:${silent.addr.port}`, /did not answer/],
      [cluster.url.replace("pw", "wrong"), /WRONGPASS/],
      [`redis://:${PASSWORD}@127.0.0.1`, /%XX/],
    ].map(async ([url, message]) => {
      const { code, stderr } = await cluster.launch([...TICKLESS, "run", MODEL, "--redis", url]);
      assert.deepEqual([code, stderr.split("\n").length], [1, 2], stderr);
      assert.match(stderr, message);
    }));
    assert.ok(Date.now() - began < 10_000);
  },
);

withCluster("rediss:// works, and only with a certificate that is trusted", async ({ launch }) => {
  const [folder, port] = [scratch(), freePort()];
  const openssl = (line) => start(["openssl", ...line.split(" ")], { cwd: folder });
  const newKey = "req -x509 -newkey rsa:2048 -nodes -days 1";
  await openssl(`${newKey} -subj /CN=authority -keyout ca.key -out ca.pem`);
  await openssl(
    `${newKey} -subj /CN=server -keyout key.pem -out cert.pem -CA ca.pem -CAkey ca.key ` +
      "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
  );
  const tls =
    `--tls-port ${port} --tls-cert-file ${folder}/cert.pem --tls-key-file ${folder}/key.pem`;
  const server = await redisServer(folder, 0, ...tls.split(" "), "--tls-auth-clients", "no");
  try {
    const command = (
      name,
      ...flags
    ) => [...TICKLESS, name, MODEL, ...flags, "--redis", `rediss://127.0.0.1:${port}`];
    const env = { NODE_EXTRA_CA_CERTS: `${folder}/ca.pem` };
    launch(command("worker"), { env });
    await assertWhole(launch(command("run", "--json"), { env }), 20);
    assert.match((await launch(command("run"))).stderr, /Cannot connect.*certificate/i);
  } finally {
    await server.kill();
  }
});
