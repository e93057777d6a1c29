// Coverage knows only the modules that were loaded, so one that no test reaches would not count against it.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./bundle.ts";

/** To load it is to run it. */
const PROGRAM = join("cli", "antenv.ts");

for (const name of readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" }))
  if (name.endsWith(".ts") && name !== PROGRAM) await import(join(ROOT, "src", name));
