import assert from "node:assert/strict";
import { test } from "node:test";
import * as bullmq from "bullmq";
import * as ioredis from "ioredis";
import {
  type BullJob,
  type BullQueue,
  type BullWorker,
  loadPackages,
  type Redis,
} from "../../src/cluster/packages.ts";
import type { JobData } from "../../src/cluster/stored.ts";

/** It compiles only if the real classes fit our types for them. */
type Fits<Real extends Ours, Ours> = Real;
export type Checked = [
  Fits<bullmq.Job<JobData>, BullJob>,
  Fits<bullmq.Queue<JobData>, BullQueue>,
  Fits<bullmq.Worker<JobData>, BullWorker>,
  Fits<ioredis.Redis, Redis>,
];

test("the cluster loads the classes whose types were checked", async () => {
  const { Queue, Worker } = bullmq;
  assert.deepEqual(await loadPackages(), { Queue, Worker, Redis: ioredis.Redis });
});
