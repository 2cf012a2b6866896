#!/usr/bin/env node
/**
 * The `tickless` command. Run it with `--help` for its flags.
 *
 * @module
 */

import process from "node:process";
import { leave } from "./terminal.ts";
import { tickless } from "./tickless.ts";

// Standard output is for results, whatever the model logs.
console.log = console.info = console.debug = console.error;

await leave(await tickless(process.argv.slice(2)));
