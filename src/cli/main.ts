#!/usr/bin/env node
/**
 * The `tickless` command. Run it with `--help` for its flags.
 *
 * @module
 */

import process from "node:process";
import { tickless } from "./tickless.ts";

// Standard output is for results, whatever the model logs.
console.log = console.info = console.debug = console.error;
// A reader such as `head` may leave early.
process.stdout.on("error", () => {});

const code = await tickless(process.argv.slice(2));
// A model may leave timers behind, so exit outright, once both streams are flushed.
process.stdout.write("", () => process.stderr.write("", () => process.exit(code)));
