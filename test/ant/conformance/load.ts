import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const ENV = {
  PATH: process.env.PATH,
  HOME: process.env.HOME,
  LANG: "C.UTF-8",
  TZ: "UTC",
  DENO_NO_UPDATE_CHECK: "1",
};

/** Every file of cases, with Ant's recorded answers. */
export const SUITES = await Promise.all(
  readdirSync(join(import.meta.dirname, "cases"))
    .sort()
    .map(async (file) => {
      const name = file.replace(/\.ts$/, "");
      const answersPath = join(import.meta.dirname, "answers", `${name}.json`);
      const cases = Object.entries((await import(`./cases/${file}`)).default);
      return {
        name,
        cases,
        answersPath,
        answers: existsSync(answersPath) ? JSON.parse(readFileSync(answersPath, "utf8")) : {},
      };
    }),
);

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
}

/** A new folder that holds these files. The caller removes it. */
export function folderWith(files) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "antenv-")));
  writeFiles(root, files);
  return root;
}
