// Plants secrets in sound and broken inputs, and looks for them in all that each command prints.
import { expect, test } from "bun:test";
import fc from "fast-check";
import { cleanUpAfterEach, project } from "../support/harness.ts";
import { config, repository } from "../support/projects.ts";

cleanUpAfterEach();

/** Each part of a secret starts with this, so that a leak of either end shows. */
const MARK = "Zq";
const NAMES = ["db.password", "DB.PWD", "api.key", "smtp_secret", "auth.header"];
const MIDDLES = ["", " ", "<", ">", "&", '"', "'", "@", "/", "#", "\\", "\\u", "$", "${", "=", ":", ";", "&amp;"];

const inProperties = (text) => ({ "a.properties": text });
const inBuild = (body) => ({ "build.xml": project(`${body}<property file="a.properties"/>`) });

const HIDING_PLACES = [
  (name, secret) => inProperties(`${name}=${secret}\n`),
  (name, secret) => inProperties(`${name} = "${secret}" \n${name}=${secret}x\ncopy=<\${${name}}>\${unset}\n`),
  (name, secret) => inProperties(`${name}=${secret}\\\n  ${secret}\nloop=\${loop}\n`),
  (name, secret) => inProperties(`<<<<<<< ours\n${name}=${secret}\n=======\n${name}=${secret}2\n>>>>>>> theirs\n`),
  () => inProperties(`db.url=jdbc:oracle:thin:shop/${MARK}7@db:1521/x\nweb=https://me:${MARK}8@host/\${unset}\n`),
  (name, secret) => inBuild(`<property name="${name}" value="${secret}"/>`),
  (name, secret) => inBuild(`<property value='${secret}' name='${name}'/><broken>`),
  (name, secret) => inBuild(`<property name="${name}">${secret}</property><fail message="got \${${name}}"/>`),
  (name, secret) => ({ "antenv.json": `{"secrets": ["auth.*"], "defines": {"${name}": ${JSON.stringify(secret)}}}` }),
  (_, secret) => ({ "antenv.json": `{"defines": {"db.password": "${secret}",}}` }),
];

const COMMANDS = [
  "compile --verbose",
  "compile --check -o old.json",
  "check --verbose",
  "check --reporter json",
  "check --staged --reporter github",
  "explain",
  "explain --json",
  "diff",
  "diff --json",
  "run -- true",
];

const plantings = fc.sample(
  fc.tuple(fc.nat(HIDING_PLACES.length - 1), fc.constantFrom(...NAMES), fc.constantFrom(...MIDDLES)),
  { seed: 1, numRuns: 60 },
);

test.each(plantings)("place %d, %s, holding %j", async (place, name, middle) => {
  const folder = repository({ ...inBuild(""), ...inProperties("a=1\n"), ...config({ secrets: ["auth.*"] }) });
  expect((await folder.run("compile -o old.json")).status).toBe(0);
  folder.write(HIDING_PLACES[place](name, `${MARK}left${middle}${MARK}right`));
  folder.sh("git add -A");
  let printed = "";
  for (const line of COMMANDS) {
    const { stdout, stderr } = await folder.run(line);
    printed += stdout + stderr;
  }
  expect(printed).not.toBe("");
  expect(printed.split("\n").filter((line) => line.includes(MARK))).toEqual([]);
});
