import { clusterOptions, loadCluster } from "../cluster.ts";
import { defineCommand, oneModel } from "../command.ts";
import { whole } from "../flag_types.ts";
import { readModel } from "../inputs.ts";
import { REDIS } from "../shared_flags.ts";
import { interruption } from "../signals.ts";

export default defineCommand({
  name: "worker",
  usage: "MODEL --redis URL",
  summary: "run replications for other machines",
  operands: oneModel,
  flags: {
    workers: whole("W", "threads (default: one for each core)"),
    redis: { ...REDIS, help: "the cluster, as above" },
  },
  async action({ model, workers, redis }) {
    const options = clusterOptions(redis);
    await readModel(model);
    const { clusterWorker } = await loadCluster();
    await clusterWorker(model, { ...options, workers, signal: interruption(false) });
    return 0;
  },
});
