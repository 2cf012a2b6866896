/**
 * Experiments across machines, on BullMQ and Redis. From npm, install `bullmq` and `ioredis` too.
 *
 * @module
 */

export { clusterExperiment } from "./cluster_experiment.ts";
export { clusterWorker } from "./cluster_worker.ts";
export type { ClusterOptions } from "./options.ts";
