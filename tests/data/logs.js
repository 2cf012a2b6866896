// Made-up logs with a known truth.
import { Random } from "@tickless/sim";
import { Calendar } from "@tickless/sim/data";

export const CALENDAR = new Calendar({ start: "2027-01-04", unit: "minutes" });
export const DAY = 1440;

export const always = (value) => [{ from: "00:00", to: "24:00", value }];
export const stampAt = (minutes) =>
  new Date(Date.UTC(2027, 0, 4) + minutes * 60_000).toISOString().slice(0, 19);

/** The minutes at which Poisson arrivals come, from a Monday on. */
export function arrivalsOf(rota, days, seed = 1, scale = 1) {
  const next = new Random(seed).arrivalTimes({ rates: CALENDAR.rates(rota, { scale }) });
  const times = [];
  for (let time; (time = next()) < days * DAY;) times.push(time);
  return times;
}
