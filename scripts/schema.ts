// Writes the JSON Schema that editors use, from the one that antenv enforces.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CONFIG_SCHEMA } from "../src/config/schema.ts";
import { ROOT, run } from "./bundle.ts";

const PATH = "docs/antenv.schema.json";

writeFileSync(
  join(ROOT, PATH),
  JSON.stringify(
    { $schema: "http://json-schema.org/draft-07/schema#", title: "antenv.json", ...CONFIG_SCHEMA },
    // A remedy is for antenv's own messages, and no part of JSON Schema.
    (key, value) => (key === "remedy" ? undefined : value),
    2,
  ),
);
run("biome", "format", "--write", PATH);
