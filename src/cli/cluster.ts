import process from "node:process";
import type { ClusterOptions } from "../cluster/options.ts";
import { UsageError } from "./command.ts";
import { warn } from "./terminal.ts";

export function clusterOptions(given: string | undefined): ClusterOptions {
  const redis = given || process.env.TICKLESS_REDIS_URL || process.env.REDIS_URL;
  if (redis) return { redis, onNotice: warn };
  throw new UsageError("Cannot connect to Redis: give --redis a URL, or set TICKLESS_REDIS_URL");
}

/** Only a command that uses the cluster loads it, with BullMQ and ioredis. */
export async function loadCluster() {
  const { loadPackages } = await import("../cluster/packages.ts");
  await loadPackages().catch((error) => {
    throw new UsageError(error.message);
  });
  return {
    ...await import("../cluster/cluster_experiment.ts"),
    ...await import("../cluster/cluster_worker.ts"),
  };
}
