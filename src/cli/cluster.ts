import process from "node:process";
import type { ClusterOptions } from "../cluster/options.ts";
import { type Invocation, UsageError } from "./flags.ts";
import { warn } from "./terminal.ts";

export function clusterOptions({ redis: given }: Invocation): ClusterOptions {
  const redis = given || process.env.TICKLESS_REDIS_URL || process.env.REDIS_URL;
  if (redis) return { redis, onNotice: warn };
  throw new UsageError("Cannot connect to Redis: give --redis a URL, or set TICKLESS_REDIS_URL");
}

/** Only here are BullMQ and ioredis loaded. */
export async function loadCluster(): Promise<typeof import("../cluster/mod.ts")> {
  try {
    return await import("../cluster/mod.ts");
  } catch (error) {
    if ((error as { code?: string }).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new UsageError("Cannot use --redis without its packages: run npm install bullmq ioredis");
  }
}
