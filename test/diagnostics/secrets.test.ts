// Plants secrets in sound and broken inputs, and looks for them in all that each command prints.
import { expect, test } from "bun:test";
import fc from "fast-check";
import { cleanUpAfterEach, Folder, project } from "../support/harness.ts";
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

test.each([
  '["db.password=Zq11"]',
  '"-Dpass=Zq11"',
  '["db.password", "Zq11"]',
  '[{"name": "db.password", "value": "Zq11"}]',
  '{"db.password=Zq11": null}',
  '{"db.password" "Zq11"}',
  '{"db.password"="Zq11"}',
  '{"db.password":\n  Zq11}',
  '{"db.password":\n  ["Zq11"]}',
  '{"db.password": [\n"a",\n"Zq11" x]}',
  '["auth.header=Zq11"]',
])("the error for the defines %j shows no secret", async (defines) => {
  const folder = new Folder({ ...inBuild(""), "antenv.json": `{"secrets": ["auth.*"], "defines": ${defines}}` });
  const { stderr } = await folder.run("compile");
  expect(stderr).toContain("antenv.json:");
  expect(stderr).not.toContain(MARK);
});

test("a faulty line below a secret is still shown", async () => {
  const folder = new Folder({ "antenv.json": '{"defines": {\n"db.password": "Zq11",\n"port": [80]\n}}' });
  expect((await folder.run("compile")).stderr).toContain('"port": [80]');
});

test.each([
  "port=80\ndb.password=Zq11\\\n  Zq22\n",
  "port=80 -Dpass=Zq11",
  "port 80\nsmtp.pass Zq11\n",
  "port: 80\nauth.header: Zq11 Zq22\n",
  '{"port": 80, "apiKey": "Zq11"}',
  '<a port="80"><password>Zq11</password><entry key="api.key" value="Zq22"/></a>',
  "port 80\ncopy Zq-known\n",
  "port 80\n-----BEGIN PRIVATE KEY-----\nZq11\n-----END PRIVATE KEY-----\n",
])("explain shows no secret inside the loaded file %j", async (text) => {
  const folder = new Folder({
    ...inBuild('<loadfile property="contents" srcFile="loaded.txt"/>'),
    ...inProperties("smtp.password=Zq-known\n"),
    ...config({ secrets: ["auth.*"] }),
    "loaded.txt": text,
  });
  for (const line of ["explain", "explain contents", "explain contents --json"]) {
    const { stdout } = await folder.run(line);
    expect(stdout).toContain("port");
    expect(stdout).not.toContain(MARK);
  }
});

test("a <fail> that quotes a loaded file shows no secret from it", async () => {
  const folder = new Folder({
    ...inBuild('<loadfile property="contents" srcFile="loaded.txt"/><fail message="got ${contents}"/>'),
    "loaded.txt": "db.password=Zq11\nport=80\n",
  });
  expect((await folder.run("compile")).stderr).toContain("got db.password=******** port=80");
});

test("a module's secrets add to the top's", async () => {
  const folder = new Folder({
    ...config({ modules: ["a"], secrets: ["top.*"] }),
    "a/antenv.json": '{"secrets": ["own.*"]}',
    "a/build.xml": project('<property name="top.x" value="Zq11"/><property name="own.x" value="Zq22"/>'),
  });
  const { stdout } = await folder.run("explain --module a");
  expect(stdout).toMatch(/own\.x[\s\S]*top\.x/);
  expect(stdout).not.toContain(MARK);
});
