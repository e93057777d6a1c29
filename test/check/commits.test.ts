// The hook stops what it should, and nothing else.
import { describe, expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project } from "../support/harness.ts";
import { config, PROJECT, repository, SAVE } from "../support/projects.ts";

cleanUpAfterEach();

const HOOK = `antenv init --hook; ${SAVE}`;
const addStep = (step) => `sed -i 's#</project>#${step}&#' build.xml`;

describe("a sound commit passes", () => {
  test.each([
    ["on a branch without the project", `${HOOK}; git switch -q --orphan pages; echo hi >index.html; ${SAVE}`],
    ["that removes the project", `${HOOK}; git rm -q build.xml app.properties antenv.json; ${SAVE}`],
    [
      "that merges a parent with a warning",
      `git switch -qc side; echo 'z=\${nope}' >>app.properties; ${SAVE}; git switch -q main; ${HOOK}; git merge -q --no-commit side; ${SAVE}`,
    ],
    ["with a new exec", `${HOOK}; ${addStep('<exec executable="git" outputproperty="rev"/>')}; ${SAVE}`],
    ["with a new third-party task", `${HOOK}; ${addStep('<taskdef name="t" classname="x.T"/><t/>')}; ${SAVE}`],
    [
      "with a variable that this client lacks",
      `${HOOK}; ${addStep('<property environment="env"/><property name="a" value="${env.SHOP_SDK}"/>')}; ${SAVE}`,
    ],
    [
      "under --literal-pathspecs",
      `echo db.password=Zq11 >>app.properties; ${HOOK}; antenv compile; echo hi >README; git add README; git --literal-pathspecs commit -qm readme`,
    ],
    [
      "with a path beyond a link",
      `mkdir real; ln -s real conf; ${addStep('<property file="conf/local.properties"/>')}; echo a=1 >real/local.properties; ${HOOK}`,
    ],
    [
      "under working-tree-encoding",
      `echo '*.properties text working-tree-encoding=ISO-8859-1' >.gitattributes; antenv init --hook --encoding iso-8859-1; ${SAVE}; printf 'city=K\\xf6ln\\n' >>app.properties; ${SAVE}`,
    ],
    [
      "that spells a file in another case, where the disk ignores case",
      `${HOOK}; git config core.ignorecase true; mkdir conf; echo a=1 >conf/db.properties; ${addStep('<loadproperties srcfile="Conf/DB.properties"/>')}; ${SAVE}`,
    ],
  ])("%s", async (_, script) => {
    const { status, stderr } = await repository().shell(script);
    expect(status, stderr).toBe(0);
  });
});

test("what antenv cannot know stops a commit if rules says so", async () => {
  const folder = repository({ ...PROJECT, ...config({ rules: { "unknown-value": "error" } }) });
  const { status, stderr } = await folder.shell(`antenv init --hook; ${addStep('<input addproperty="a"/>')}; ${SAVE}`);
  expect([status, stderr]).toEqual([1, expect.stringContaining("unknown-value")]);
});

test("a secret from an ignored file is not committed in a snapshot", async () => {
  const folder = repository({ ...PROJECT, "local.properties": "db.password=Zq11\n" });
  const { status, stderr } = await folder.shell(`${HOOK}; antenv compile; git add -f .env; git commit -qm snapshot`);
  expect([status, stderr]).toEqual([1, expect.stringContaining("exposed-secret")]);
});

test("--since fails only on what the branch brings", async () => {
  const folder = repository({ ...PROJECT, "app.properties": "old=${nope}\n" });
  const after = (line) => folder.shell(`echo '${line}' >>app.properties; ${SAVE}; antenv check --since main`);
  folder.sh("git switch -qc topic");
  expect([(await after("a=1")).status, (await after("new=${nope}")).status]).toEqual([0, 1]);
});

test("an output in a submodule is judged by the submodule's rules", async () => {
  const web = repository({ README: "" });
  const folder = repository({
    ...PROJECT,
    "app.properties": "db.password=Zq11\n",
    ...config({ outputs: [{ path: "web/.env" }] }),
  });
  folder.sh(`git -c protocol.file.allow=always submodule -q add '${web.root}' web; ${SAVE}; antenv compile`);
  expect((await folder.run("check --strict")).status).toBe(0);
});

test.each([
  ["core.autocrlf", "git config core.autocrlf true"],
  ["eol", "echo 'VERSION text eol=crlf' >.gitattributes"],
  ["ident", "echo 'VERSION ident' >.gitattributes"],
])("under %s, git's view has the bytes of a checkout", async (_, setUp) => {
  const folder = repository({ "build.xml": project('<loadfile property="v" srcfile="VERSION"/>'), VERSION: "$Id$\n" });
  folder.sh(`${setUp}; antenv compile -o s.json; ${SAVE}; rm VERSION s.json; git checkout -q .`);
  expect(folder.read("VERSION")).not.toBe("$Id$\n");
  expect((await folder.run("diff --exit-code")).status).toBe(0);
  expect((await folder.run("compile -o s.json")).status).toBe(0);
});

test("a blobless clone is named as the cause", async () => {
  const origin = repository();
  origin.sh(`git config uploadpack.allowFilter true; echo port=81 >app.properties; ${SAVE}`);
  const script = `git clone -q --filter=blob:none 'file://${origin.root}' .; antenv diff HEAD~1`;
  expect((await new Folder().shell(script)).stderr).toContain("blobless");
});

describe("a repository cannot steer a write", () => {
  test.each([
    [".env", "compile"],
    ["antenv.json", "init"],
  ])("through a tracked link at %s", async (link, command) => {
    const elsewhere = new Folder();
    const folder = repository();
    folder.sh(`ln -s '${elsewhere.path("planted")}' ${link}; git add -f ${link}; ${SAVE}`);
    expect([(await folder.run(command)).status, elsewhere.has("planted")]).toEqual([1, false]);
  });

  test("to make a program", async () => {
    const folder = repository({ ...PROJECT, ...config({ outputs: [{ path: "tool", mode: "0755" }] }) });
    expect(folder.sh("antenv compile; stat -c %a tool")).toBe("644\n");
  });
});
