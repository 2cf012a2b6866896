/**
 * Help with testing models and schedulers.
 *
 * @module
 */

export { checkScheduler, type CheckSchedulerOptions } from "./check_scheduler.ts";
export { fakeRandom } from "./fake_random.ts";
