#!/usr/bin/env node
import { main } from "./main.ts";

// All output is written synchronously, so nothing is lost by not waiting for idle connections to close.
main(process.argv.slice(2)).then((status) => process.exit(status));
