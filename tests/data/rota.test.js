import assert from "node:assert/strict";
import { test } from "node:test";
import { readRota } from "@tickless/sim/data";
import { fromFile, timeCell, workbook } from "./files.js";

async function assertRota(content, expected, notice, options) {
  const { result, notices } = await fromFile(content, (file) => readRota(file, options));
  const lines = result.map(({ days, from, to, value }) =>
    `${days ? `${days} ` : ""}${from}-${to}=${value}`
  );
  assert.equal(lines.join(" "), expected, String(content));
  assert.equal(notices.length, notice ? 1 : 0, `${content}: ${notices}`);
  if (notice) assert.match(notices[0], notice);
}

test("a stretch in one cell, or a start and an end", async () => {
  await assertRota(
    "period,arrival_rate / 6AM-7AM,2.4 / 11AM-12PM,3 / 12PM-1PM,4 / 11PM-12AM,1.1",
    "06:00-07:00=2.4 11:00-12:00=3 12:00-13:00=4 23:00-00:00=1.1",
  );
  for (
    const cell of [
      "08:00-16:00",
      "8-16",
      "0800 – 1600",
      "8am to 4pm",
      "8-4pm",
      "8h-16h",
      "8.00-16.00",
      "Early (08:00-16:00)",
      "08:00-15:59",
    ]
  ) {
    await assertRota(`Shift,Staff / ${cell},3`, "08:00-16:00=3");
  }
  await assertRota("08:00-16:00,3 / 16:00-08:00,1", "08:00-16:00=3 16:00-08:00=1");
  await assertRota("Shift,Staff / Mon-Fri 6-7pm,3", "Mon-Fri 18:00-19:00=3");
  await assertRota("Day,Start,End,Nurses / Mon,8:00,16:00,3", "Mon 08:00-16:00=3");
  await assertRota(
    "Ward 4;2027 /  / Days;Shift;From;To;Rate / Sun;closed / Monday to Friday;Late;16;24;1,5 / Sat, Sun;Night;22:30;6:00;2 / Total;;;;3,5",
    "Mon-Fri 16:00-24:00=1.5 Sat,Sun 22:30-06:00=2",
    /left out row 7/,
  );
  await assertRota(",period,rate / 0,6AM-7AM,2 / 1,7AM-8AM,3", "06:00-07:00=2 07:00-08:00=3");
  await assertRota(
    workbook({
      Notes: [["Read me"]],
      Rota: [["Day", "Start", "End", "Nurses"], ["Mon", timeCell(22 / 24), timeCell(0.25), 3]],
    }),
    "Mon 22:00-06:00=3",
  );
});

test("days across and hours down, or the other way round", async () => {
  const expected =
    "Mon 08:00-09:00=1 Tue 08:00-09:00=2 Mon 09:00-10:00=3 Tue 09:00-10:00=0 Mon 10:00-11:00=5 Tue 10:00-11:00=6";
  await assertRota("Hour,Mon,Tue / 8,1,2 / 9,3, / 10,5,6", expected);
  await assertRota(
    ",Monday,Tuesday,Total / 08:00-09:00,1,2,3 / 09:00-10:00,3,-,3 / 10:00-11:00,5,6,11",
    expected,
  );
  await assertRota("Day,8-9,9-10,10-11 / Mon,1,3,5 / Tue,2,0,6", expected);
  await assertRota(
    "Day,8,9,10 / Mon,1,3,5 / Tue,2,0,6",
    expected,
  );
  await assertRota(
    "Shift,Start,End,Weekdays,Weekend / Day,8:00,20:00,3,2",
    "Mon-Fri 08:00-20:00=3 Sat,Sun 08:00-20:00=2",
  );
  await assertRota("Shift,08:00-16:00,16:00-24:00 / Staff,3,2", "08:00-16:00=3 16:00-24:00=2");
});

test("a line with only a start is an hour, a slot, or holds until the next", async () => {
  const hours = Array.from({ length: 24 }, (_, hour) => hour);
  const two = (hour) => `${String(hour).padStart(2, "0")}:00`;
  for (const heading of ["hour", "time", "from"]) {
    await assertRota(
      `${heading},rate / ${hours.map((hour) => `${hour},${hour % 5}`).join(" / ")}`,
      hours.map((hour) => `${two(hour)}-${two(hour + 1)}=${hour % 5}`).join(" "),
    );
  }
  await assertRota("hour,rate / 9,3 / 10,2", "09:00-10:00=3 10:00-11:00=2");
  await assertRota(
    "hour,rate / 9,3 / 10,2 / 14,1",
    "09:00-10:00=3 10:00-11:00=2 14:00-15:00=1",
    /not listed count as 0/,
  );
  await assertRota(
    "from,staff / 0:00,1 / 8:00,3 / 17:30,2",
    "00:00-08:00=1 08:00-17:30=3 17:30-00:00=2",
  );
  await assertRota(
    "from,staff / 8:00,3 / 20:00,1",
    "08:00-20:00=3 20:00-08:00=1",
    /taken to end at 08:00/,
  );
  await assertRota(
    "day,hour,rate / Mon,0,0 / Mon,1,2 / Tue,0,4",
    "Mon 00:00-01:00=0 Mon 01:00-02:00=2 Tue 00:00-01:00=4",
  );
});

test("what may mean two things is refused, or gets a notice", async () => {
  const two = "Shift,Doctors,Nurses / 08:00-16:00,1,3";
  await assertRota(two, "08:00-16:00=3", undefined, { value: "nurses" });
  await assertRota(
    "Role,Shift,Staff / Doctor,8-16,1 / Nurse,8-16,3",
    "08:00-16:00=1 08:00-16:00=3",
    /row 2 and row 3 .* added up/,
  );
  for (
    const [table, message, options] of [
      [two, /any of "Doctors", "Nurses".*`value`/],
      [two, /no column "porters"/, { value: "porters" }],
      ["Shift,Staff / 9-5,3", /row 2.*afternoon or on the next day/],
      ["Start,End,Staff / 9:00,5:00,3", /afternoon/],
      ["hour,rate / 23,1 / 24,2", /starts or ends/],
      ["day,hour,rate / 1,8,2", /name the day/],
      ["Day,Shift,Staff / Mon,8-16,3 / ,16-24,2", /row 3.*fill it in/],
      ["Day,Shift,Staff / Mon,8-16,3 / Lundi,8-16,2", /row 3.*"Lundi"/],
      ["Date,Shift,Staff / 2027-03-22,8-16,3", /has dates/],
      ["Shift,Staff / 8-16,3 / 16-24,", /row 3.*empty/],
      ["Shift,Staff / Night,2 / 8-16,3", /row 2.*"Night"/],
      ["Shift,Staff / 16-24,n/a / 8-16,3", /row 2.*"n\/a"/],
      ["Shift,Staff / 8-16,-3", /0 or more/],
      ["Shift,Rate / 8-16,2,5", /more cells/],
      ["Shift,Staff / 8-16,3 / Night,2", /row 3.*"Night"/],
      ["Start,Hours,Staff / 8:00,8,3", /no ends/],
      ["Start,End,Staff / 8.50,16,3", /time or a number of hours/],
      ["Name,Staff / Early,3", /no column holds times/],
      ["", /empty/],
    ]
  ) await assert.rejects(fromFile(table, (file) => readRota(file, options)), message, table);
});

test("in a roster of people, and in opening hours, each shift counts as 1", async () => {
  for (
    const table of [
      "Name,Day,Start,End / Ann,Mon,08:00,16:00 / Bob,Tue,off,off / Bob,Mon,08:00,16:00",
      "Employee ID,Day,Start,End / 101,Mon,08:00,16:00 / 102,Mon,08:00,16:00",
      "Name,Day,Start,End,Hours / Ann,Mon,08:00,16:00,8 / Bob,Mon,08:00,16:00,8",
      "Ward 4 / Name,Mon,Tue,Total / Cy,off,off,0 / Ann,8-16,off,8 / Bob,8am-4pm,,8",
    ]
  ) await assertRota(table, "Mon 08:00-16:00=1 Mon 08:00-16:00=1", /counts as 1/);
  for (const day of ["Sun,closed,closed", "Sun,-,-", "Sun,closed"]) {
    await assertRota(`Day,Open,Close / Mon,09:00,17:00 / ${day}`, "Mon 09:00-17:00=1", /as 1/);
  }
  for (const heading of ["Worker", "Phone calls per hour", "Breakdowns", "Payments"]) {
    await assertRota(`Day,Shift,${heading} / Mon,8-16,3`, "Mon 08:00-16:00=3");
  }
  await assertRota("Name,Shift,Nurses / Early,8-16,3", "08:00-16:00=3");
  const split = "Mon 08:00-12:00=2 Mon 13:00-17:00=2";
  await assertRota('Team,Size,Mon,Tue / A,2,"8-12, 13-17",off', split);
  await assertRota("Day,Hours,Staff / Mon,08:00-12:00 & 13:00-17:00,2", split);
  for (
    const [table, message] of [
      ["Name,Mon,Tue / Ann,8-16,late", /row 2, under "Tue", is "late"/],
      ["Name,Contract,Mon,Tue / Ann,37.5,8-16,off", /"Contract" may be its values/],
      ["Day,Shift,Staff / Mon,8-16,three", /no column holds its values/],
      ["Name,Shift,Staff / Early,8-16,3 nurses", /no column holds its values/],
      ["Start,End,Staff / 0.25,0.75,3", /fraction of a day/],
      ["Interval ending,rate / 08:30,3 / 09:00,4", /no starts/],
    ]
  ) await assert.rejects(fromFile(table, readRota), message, table);
});

test("an hour may be headed by its end, and a week by its initials", async () => {
  await assertRota("Hour ending,rate / 09:00,3 / 10:00,4", "08:00-09:00=3 09:00-10:00=4");
  await assertRota("Hour ending,rate / 1,3 / 24,4", "00:00-01:00=3 23:00-24:00=4");
  const week = (days) => days.split(" ").map((day, at) => `${day} 08:00-16:00=${at}`).join(" ");
  const row = " / 8-16,0,1,2,3,4,5,6";
  await assertRota(`Shift,M,T,W,T,F,S,S${row}`, week("Mon Tue Wed Thu Fri Sat Sun"));
  await assertRota(`Shift,Su,M,Tu,W,Th,F,Sa${row}`, week("Sun Mon Tue Wed Thu Fri Sat"));
  await assertRota("Days,Shift,Staff / M-F,8-16,3", "Mon-Fri 08:00-16:00=3");
});

test("what a rota says and its lines cannot hold gets a notice", async () => {
  for (
    const [table, notice] of [
      ["Role,Shift,Staff / Nurse,8-16,3 / Doctor,9-17,1", /differ in "Role"/],
      ["Week,Shift,Staff / 1,8-16,3 / 2,9-17,1", /differ in "Week"/],
      ["Role,Shift,Staff / Nurse,8-16,3 / Nurse,9-17,1"],
      ["Start,End,Break (min),Staff / 08:00,16:00,30,3", /"Break \(min\)" is not read/],
      ["Shift,Calls / 08:00-08:30,10", /arrivals an hour/],
      ["Shift,Calls per hour / 08:00-08:30,10"],
      ["Shift,Calls / 23:00-00:00,10"],
      ["hour,Arrivals per minute / 8,1 / 9,2", /arrivals an hour/],
      ["hour,mean_iat / 8,10 / 9,12", /arrivals an hour/],
      ["Start,End,Staff / 8:00,12:00,2 / 1:00,5:00,2", /row 3 .* 01:00, in the night/],
      ["hour,rate / 11,2 / 12,2 / 1,2 / 2,2", /row 4 .* in the night/],
      ["Start,End,Staff / 08:00,12:00,2 / 01:00,05:00,2"],
      ["Day,22-23,23-24,0-1 / Fri,4,3,2", /column 4 .* early hours of Fri/],
      ["Shift,Staff / 16-24,3 / 0-8,1"],
      ["Day,Shift,Staff / Daily,8-16,3 / Sun,closed", /Sun is given as closed/],
      ["Day,Shift,Staff / Daily,8-16,3 / Sun,8-16,0", /Sun is given as closed/],
      ["Day,Shift,Staff / Mon-Sat,8-16,3 / Sat,12-20,1 / Sun,8-16,0"],
    ]
  ) {
    const { notices } = await fromFile(table, readRota);
    assert.match(notices.join("\n"), notice ?? /^$/, table);
  }
});

test("a merged cell holds for all that it covers, and a formula with no value is not 0", async () => {
  const rows = [["Ward 4"], [], ["Shift", "Mon", "Tue"], ["8-12", 3], ["12-16", 1, 2], [
    "16-20",
    4,
  ]];
  await assertRota(
    workbook({ Notes: [["Read me"]], "A&amp;E": rows }, {
      merges: { "A&amp;E": ["A1:C2", "B4:C4", "C5:C6"] },
    }),
    "Mon 08:00-12:00=3 Tue 08:00-12:00=3 Mon 12:00-16:00=1 Tue 12:00-16:00=2 Mon 16:00-20:00=4 Tue 16:00-20:00=2",
  );
  await assertRota(
    workbook({
      Rota: [[], [null, "Day", "Shift", "Staff"], [null, "Mon", "8-12", 3], [
        null,
        null,
        "12-16",
        1,
      ]],
    }, {
      merges: { Rota: ["B3:B4"] },
    }),
    "Mon 08:00-12:00=3 Mon 12:00-16:00=1",
  );
  const withFormula = (xml) => workbook({ Rota: [["Shift", "Mon", "Tue"], ["8-12", 3, { xml }]] });
  await assertRota(withFormula("><f>B2</f><v>3</v>"), "Mon 08:00-12:00=3 Tue 08:00-12:00=3");
  await assert.rejects(fromFile(withFormula("><f>B2</f><v></v>"), readRota), /"Tue", is "=B2"/);
});

test("columns of days may mark when each line holds, and are never passed over in silence", async () => {
  const header = "nurses,start,end,Mon,Tue,Wed,Thu,Fri,Sat,Sun";
  for (const [yes, no] of [["1", "0"], ["x", ""], ["TRUE", "FALSE"], ["Yes", "No"]]) {
    const marks = (week) => [...week].map((mark) => mark === "1" ? yes : no);
    const lines = `3,08:00,16:00,${marks("1111100")} / 2,10:00,14:00,${marks("0000011")}`;
    for (const options of [{}, { value: "nurses" }]) {
      const expected = "Mon-Fri 08:00-16:00=3 Sat,Sun 10:00-14:00=2";
      await assertRota(`${header} / ${lines}`, expected, undefined, options);
    }
  }
  await assertRota("Name,Shift,Mon,Tue / Ann,8-16,,x", "Tue 08:00-16:00=1", /counts as 1/);
  for (const rest of ["Mon,Tue / 8-16,3,2,4", "Weekend / 8-16,3,0", "works_sat / 8-16,3,1"]) {
    await assertRota(`Shift,Staff,${rest}`, "08:00-16:00=3", /the days in .* are not read/, {
      value: "Staff",
    });
  }
});

test("a shift's label is no value, and a rate per second is no rate per hour", async () => {
  for (const [heading, label] of [["shift_id", 7], ["shift_id", "S7"], ["Shift", "Early"]]) {
    const table = `${heading},day,start,end / ${label},Mon,08:00,16:00`;
    await assertRota(table, "Mon 08:00-16:00=1", /counts as 1/);
  }
  for (const heading of ["arrivals_per_s", "rate (1/s)", "arrivalsPerMin", "calls/d", "per_sec"]) {
    await assertRota(`hour,${heading} / 8,2`, "08:00-09:00=2", /arrivals an hour/);
  }
});

test("a row with valid times is a shift, though its label may be that of a summary", async () => {
  const top = "Shift,Start,End,Staff / D,7,19,3";
  const [day, both] = ["07:00-19:00=3", "07:00-19:00=3 19:00-07:00=2"];
  for (const row of ["N,19,7,2", "N,1900,0700,2", "SD,19,7,2"]) {
    await assertRota(`${top} / ${row}`, both);
  }
  await assertRota(`${top} / N,19,7,2`, "19:00-07:00=2", undefined, { where: { Shift: "N" } });
  await assertRota(`${top} / Max,19,7,2`, both, /read row 3 \("Max"\) as a shift/);
  for (const row of ["N,,,1", "N,1,1,1", "N,7,,3"]) {
    await assertRota(`${top} / ${row}`, day, /left out row 3 \("N"\).*`footer`/);
  }
  await assertRota(`${top} / N,2230,30,2`, day, /\("N"\).* faulty shift: .*"End", is "30"/);
  await assertRota("Hour,Rate / 7-19,3 / Mean,3", day, /left out row 3 \("Mean"\)/);
  await assertRota(`${top} / Max,19,7,2`, day, undefined, { footer: 1 });
  await assertRota(`${top} / Total,19,7,2`, both, undefined, { footer: 0 });
  await assert.rejects(readRota("none.csv", { footer: -1 }), /footer is -1/);
});

test("a second table is spoken of if it is below, and left out if it is at the side", async () => {
  const two = "Shift,Staff / 7-15,3 / Shift,Staff / 8-16,4";
  await assertRota(two, "07:00-15:00=3 08:00-16:00=4", /row 3 repeats the header.* read too/);
  await assertRota(two, "07:00-15:00=3", undefined, { footer: 2 });
  const days = "Mon 07:00-15:00=3 Tue 07:00-15:00=2";
  await assertRota("Shift,Mon,Tue,,Mon,Tue / 7-15,3,2,,24,16", days, /columns from "Mon" on/);
  await assertRota("Shift,Mon,Tue,,Who,Mon / 7-15,3,2,,Ann,24", days, /columns from "Who" on/);
  await assertRota("Shift,Mon,,Tue / 7-15,3,,2", days);
  await assertRota(
    "Shift,Mon,Tue,Mon / 7-15,3,2,1",
    `${days} Mon 07:00-15:00=1`,
    /gives Mon twice/,
  );
});

test("a misspelt day and a count that became a date are pointed at", async () => {
  const read = (text) => fromFile(text, readRota);
  await assert.rejects(read("Shift,Mon,Firday / 7-15,3,2"), /no day is spelt "Firday", so correct/);
  await assert.rejects(read("Shift,Mon,Tue / 7-15,3,2027-01-02"), /row 2, under "Tue", is "2027/);
});
