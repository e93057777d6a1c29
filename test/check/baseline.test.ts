// The hook resolves HEAD only as far as the commit makes that necessary.
import { expect, test } from "bun:test";
import { check } from "../../src/check/check.ts";
import { cleanUpAfterEach, project } from "../support/harness.ts";
import { config, inFolder, repository } from "../support/projects.ts";

cleanUpAfterEach();

async function judged(folder, script: string) {
  folder.sh(`${script}; git add -A`);
  const invocation = { cwd: folder.path("."), env: {} };
  const { failed, resolutions } = await check(invocation, { staged: true, since: undefined, allProjects: false });
  return { failed, resolved: resolutions.length };
}

function shop() {
  const steps = [
    '<property file="own.properties"/><property file="conf/a.properties"/><property file="b.properties"/>',
    '<available file="lib" type="dir" property="lib"/><pathconvert property="parts" setonempty="false"><fileset dir="parts"/></pathconvert>',
    '<property name="all" value="${old} ${own} ${a} ${b} ${lib} ${parts}"/>',
  ];
  const folder = repository({
    "build.xml": project(steps.join("")),
    "one/a.properties": "a=1\n",
    "two/a.properties": "",
    "b.properties": "b=1\n",
    "own.properties.sample": "",
    "lib/x": "",
    "parts/deep/x": "",
    "parts/.cvsignore": "",
    "src/Shop.java": "",
  });
  folder.sh("ln -s one conf");
  folder.commit();
  return folder;
}

test.each([
  ["an edit", "echo x >src/Shop.java"],
  ["a new file", "echo x >src/Cart.java"],
  ["a deletion", "echo x >src/Cart.java; rm src/Shop.java"],
])("not at all for %s that the build does not see", async (_, script) => {
  expect(await judged(shop(), script)).toEqual({ failed: false, resolved: 1 });
});

test.each([
  ["an edit", "echo >b.properties"],
  ["an edit beyond a link", "echo >one/a.properties"],
  ["a link that leads elsewhere", "rm conf; ln -s two conf"],
  ["a deleted file", "rm b.properties"],
  ["a folder that is gone", "rm -r lib"],
  ["a fileset's last member", "rm -r parts/deep"],
  ["a new file", "echo 'own=${nope}' >own.properties"],
])("but for %s that brings a finding", async (_, script) => {
  expect(await judged(shop(), script)).toEqual({ failed: true, resolved: 2 });
});

test("and for a deleted file whose twin in another case stays", async () => {
  const folder = shop();
  folder.sh("echo >two/A.properties; echo a=1 >two/a.properties; rm conf; ln -s two conf");
  folder.commit();
  folder.sh("git config core.ignorecase true; git update-index --force-remove two/a.properties");
  expect((await folder.run("check --staged")).status).toBe(1);
});

test("for an unsure name, only in its own module", async () => {
  const module = (body: string) => ({
    "build.xml": project(`<property file="no.properties"/><property file="a.properties"/>${body}`),
    "a.properties": "src=s\nk=1\n",
  });
  const folder = repository({
    ...inFolder("a", module('<target name="t"><echo>${src}</echo></target>')),
    ...inFolder("b", module("")),
    ...config({ modules: ["*"] }),
  });
  expect(await judged(folder, "echo k=1 >a/a.properties")).toEqual({ failed: true, resolved: 3 });
});
