import { WEEKDAYS } from "../data/time/clock.ts";
import { NO_UNIT } from "../experiment/model/model.ts";
import { hourIn } from "../experiment/model/time_unit.ts";
import type { LineOptions } from "./time_chart.ts";

/** An axis for one `period` that comes round: the hours of a day, the days of a week, or plain time. */
export function cycleAxis(period: number, timeUnit: string): NonNullable<LineOptions["axis"]> {
  const hour = hourIn(timeUnit) ?? NaN;
  const span = { from: 0, to: period };
  const hours = Number((period / hour).toPrecision(9));
  if (hours === 24) {
    const ticks = [0, 4, 8, 12, 16, 20, 24]
      .map((at): [number, string] => [at * hour, `${String(at).padStart(2, "0")}:00`]);
    return { ...span, label: "Time of day", ticks };
  }
  if (hours === 168) {
    const ticks = WEEKDAYS.map((day, at): [number, string] => [(24 * at + 12) * hour, day]);
    return { ...span, label: "Day of the week", ticks };
  }
  return { ...span, label: `Time into each cycle${timeUnit === NO_UNIT ? "" : ` (${timeUnit})`}` };
}
