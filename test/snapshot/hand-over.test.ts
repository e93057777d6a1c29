// Snapshots as shells and GitHub's runner get them.
import { describe, expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, isInstalled, project } from "../support/harness.ts";

cleanUpAfterEach();

const folderWith = (text) =>
  new Folder({ "build.xml": project('<property file="a.properties"/>'), "a.properties": text });

describe.if(isInstalled("zsh"))("zsh", () => {
  const RUNS = "PATH[$(touch ran)1]";

  test.each(["env", "shell", "export"])("runs nothing from %s, under any name that it has", async (format) => {
    const own = new Folder().sh("zsh -fic 'print -l ${(k)parameters}'").match(/^[A-Z]\w*$/gm);
    // Under root, these would change who the shell is.
    const names = [...own, "PERIOD", "REPORTTIME", "ERRNO"].filter((name) => !/^(USERNAME|E?GID)$/.test(name));
    for (const value of [RUNS, "A"]) {
      const folder = folderWith(`a=${RUNS}\n${names.map((name) => `${name}=${value}\n`).join("")}`);
      expect((await folder.run(`compile --format ${format} -o out`)).status).toBe(0);
      // Each line has a subshell, as a read-only name would stop the rest.
      const script = 'for line in ${(f)"$(<out)"}; (eval "$(grep -E "^(export )?A=" out)"; eval $line); echo done';
      expect((await folder.spawn(["zsh", "-fc", script]).ended).stdout).toBe("done\n");
      expect(folder.has("ran")).toBe(false);
    }
  });

  test("leaves the names that only it misreads to other shells, with a warning", async () => {
    const folder = folderWith("username=me\ngid=staff\ncolumns=id,name\nlines=10\n");
    const { stdout, stderr } = await folder.shell(
      'eval "$(antenv compile --format export -o - --verbose)"; printenv USERNAME GID COLUMNS LINES',
    );
    expect(stdout).toBe("me\nstaff\nid,name\n10\n");
    expect(stderr.match(/(?<=becomes )\w+/g).sort()).toEqual(["COLUMNS", "GID", "USERNAME"]);
  });
});

for (const shell of ["bash", "dash", "zsh"]) {
  describe.if(isInstalled(shell))(`eval without quotes in ${shell}`, () => {
    const evaluate = (value, command) =>
      folderWith(`a=1\nb=${value}\n`).spawn([shell, "-c", `eval ${command} && printenv A B`]).ended;
    const COMPILE = "$(antenv compile --format export -o -)";

    test("sets the exact values", async () => {
      expect(await evaluate("it's $x; #y", COMPILE)).toMatchObject({ status: 0, stdout: "1\nit's $x; #y\n" });
    });

    test.each(["x  y", "x * y", "x\\ny"])("fails aloud for %j, which needs the quotes", async (value) => {
      const stderr = expect.stringContaining("need quotes");
      expect(await evaluate(value, COMPILE)).toMatchObject({ status: 1, stdout: "", stderr });
      const stdout = `1\n${value.replace("\\n", "\n")}\n`;
      expect(await evaluate(value, `"${COMPILE}"`)).toMatchObject({ status: 0, stdout, stderr: "" });
    });
  });
}

test("a redirected export, and one with a bare :=, are antenv's own and current", async () => {
  const script = `antenv compile --format export -o - >.envrc; antenv compile --check -o .envrc; antenv compile -o .envrc
    sed -i.old "s/'//g" .envrc; grep -q '=x:=y' .envrc; antenv compile --check -o .envrc`;
  expect((await folderWith("a=x:=y\n").shell(script)).status).toBe(0);
});

describe("a secret in the github format", () => {
  const SETTINGS = "db.password=5%0A\\nsecond\nlogin=me/${api.key}\napi.key=k3y\nport=80\n";
  const inJob = { env: { GITHUB_ACTIONS: "true" } };

  test.each(["-o - >>out", "-o out"])("is masked in a job, with %s", async (destination) => {
    const folder = folderWith(SETTINGS);
    const { stderr } = await folder.shell(`antenv compile -q --strict --format github ${destination}`, inJob);
    const masks = ["5%250A", "k3y", "me/k3y", "second"].map((text) => `::add-mask::${text}`);
    expect(stderr.trimEnd().split("\n").sort()).toEqual(masks);
    expect(folder.read("out")).not.toContain("add-mask");
  });

  test("has no mask written into the file, where both streams go there", async () => {
    const folder = folderWith(SETTINGS);
    await folder.shell("antenv compile --format github -o - >>out 2>&1", inJob);
    expect(folder.read("out")).toContain("not masked");
    expect(folder.read("out")).not.toContain("add-mask");
  });

  test("gets a warning elsewhere", async () => {
    const { stderr } = await folderWith(SETTINGS).run("compile --format github -o -", { env: { GITHUB_ACTIONS: "" } });
    expect(stderr).toContain("unmasked-secret");
    expect(stderr).not.toContain("k3y");
  });
});
