// Runs as: FILE LOG. It counts the processor's time, which other work on the disk does not change.
import process from "node:process";
import { readTable } from "@tickless/sim/data";
import { peakKilobytes } from "./harness.js";

const before = process.cpuUsage();
const rows = await readTable(process.argv[2], {
  columns: { id: "number", arrived: "datetime", left: "datetime", ward: "text" },
});
const { user, system } = process.cpuUsage(before);
const megabytes = peakKilobytes() / 1024;
const stay = ({ arrived, left }) => (Date.parse(`${left}Z`) - Date.parse(`${arrived}Z`)) / 1000;
const result = [rows.length, rows.reduce((sum, row) => sum + stay(row), 0)];
console.log(JSON.stringify({ seconds: (user + system) / 1e6, result, megabytes }));
