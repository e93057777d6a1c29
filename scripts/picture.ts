// Draws the README's picture from what antenv prints for the example. With --check, it fails if the picture is old.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ESCAPES } from "../src/syntax/escapes.ts";
import { folderWith } from "../test/ant/conformance/load.ts";
import { ROOT } from "./bundle.ts";

const PICTURE = join(ROOT, "docs", "terminal.svg");
const COMMANDS = ["explain db.port", "diff --table"];
const CHARACTER_WIDTH = 8.4;
const LINE_HEIGHT = 19;
const MARGIN = 16;

const cwd: string = folderWith({});
for (const name of ["build.xml", "build.properties", "dev.properties", "prod.properties"])
  cpSync(join(ROOT, "docs", "example", name), join(cwd, name));
const profiles = { dev: { defines: { stage: "dev" } }, prod: { defines: { stage: "prod" } } };
writeFileSync(join(cwd, "antenv.json"), JSON.stringify({ profiles }));
const lines = COMMANDS.flatMap((command) => [
  `$ antenv ${command}`,
  ...execFileSync(join(ROOT, "dist", "antenv"), command.split(" "), { cwd, encoding: "utf8" }).split("\n"),
]).slice(0, -1);
rmSync(cwd, { recursive: true });

const width = Math.ceil(Math.max(...lines.map(({ length }) => length)) * CHARACTER_WIDTH) + 2 * MARGIN;
const height = lines.length * LINE_HEIGHT + 2 * MARGIN;
const texts = lines.map((line, index) => {
  const color = line.startsWith("$") ? "#7ee787" : "#e6edf3";
  const y = MARGIN + (index + 0.75) * LINE_HEIGHT;
  return `<text x="${MARGIN}" y="${y}" fill="${color}" xml:space="preserve">${ESCAPES.xml.apply(line)}</text>`;
});
const picture = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="monospace" font-size="14">
<title>antenv in a terminal</title>
<rect width="100%" height="100%" rx="8" fill="#161b22"/>
${texts.join("\n")}
</svg>
`;

if (!process.argv.includes("--check")) writeFileSync(PICTURE, picture);
else if (readFileSync(PICTURE, "utf8") !== picture) {
  console.error("docs/terminal.svg is not what antenv prints. Run npm run picture.");
  process.exit(1);
}
