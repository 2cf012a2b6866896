/**
 * Help with testing models, facilities and schedulers.
 *
 * @module
 */

export { checkFacility, type CheckFacilityOptions } from "./check_facility.ts";
export { checkScheduler, type CheckSchedulerOptions } from "./check_scheduler.ts";
export { fakeRandom } from "./fake_random.ts";
export { type InstalledTimers, installTimers, type InstallTimersOptions } from "./timers.ts";
