// Its log is at a time that New York's clocks skip.
import { Environment, Resource } from "@tickless/sim";
import { Calendar, fitRates, parseTable } from "@tickless/sim/data";
import { textLog } from "@tickless/sim/report";
import { dateCell, workbook } from "./files.js";

const cells = ["3/14/2027 2:30 AM", dateCell(46460 + 2.5 / 24), {
  xml: 't="d"><v>2027-03-14T02:30:00</v>',
}];
const log = workbook({ Log: [["at"], ...cells.map((cell) => [cell])] });
const times = (await parseTable(log, { columns: { at: "datetime" } })).map(({ at }) => at);
console.log(...times);

const calendar = new Calendar({ start: "2027-03-22", timeZone: "Europe/London", unit: "hours" });
console.log(`${calendar.timeOf("2027-03-29T08:00")} ${calendar.dateOf(175)}`);
const { days, from, value } = fitRates(times, { by: "weekday" }).find(({ value }) => value > 0);
console.log(`${days} ${from} ${value}`);

let last;
const env = new Environment({ observer: textLog((line) => last = line, { calendar }) });
const desk = new Resource(env, { preemptive: true });
desk.follow(calendar.shifts([{ days: "Mon", from: "07:00", to: "08:00", value: 1 }]));
env.process(desk.use(2), { name: "job" });
env.run();
console.log(last.replace(/ +/g, " "));
