import { describe, expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project, until } from "../support/harness.ts";

cleanUpAfterEach();

const folderWith = (text) =>
  new Folder({ "build.xml": project('<property file="a.properties"/>'), "a.properties": text });
const shell = (script, ...flags) => ["run", ...flags, "--", "sh", "-c", script];
/** A zombie counts as gone, as a container may have no init to reap it. */
const isGone = (folder, pid) => /^$|\) Z /.test(folder.sh(`cat /proc/${pid}/stat || true`));

test.each(["binary", "node"])("on %s, values, streams and the exit status pass through", async (runtime) => {
  const folder = folderWith('odd=it\'s "$x"\\r\\\\\nset=build\npath=/nowhere\n');
  const script = 'printf "%s|%s|" "$ODD" "$SET"; cat; echo err >&2; exit 7';
  const options = { runtime, env: { SET: "outer" }, input: "in" };
  expect(await folder.run(shell(script, "--quiet"), options)).toMatchObject({
    status: 7,
    stdout: 'it\'s "$x"\r\\|outer|in',
    stderr: "err\n",
  });
  expect((await folder.run(shell(script, "--override"), options)).stdout).toContain("|build|");
  expect(folder.has(".env")).toBe(false);
});

test("signals reach the program, and its death by one is seen by the caller", async () => {
  const running = folderWith("").start(
    shell("trap 'echo usr1 >&2' USR1; trap 'exit 9' TERM; echo up >&2; while :; do sleep 0.05; done"),
  );
  await running.says("up");
  running.child.kill("SIGUSR1");
  await running.says("usr1");
  running.child.kill("SIGTERM");
  expect((await running.ended).status).toBe(9);
  expect((await folderWith("").run(shell("kill -TERM $$"))).signal).toBe("SIGTERM");
});

test("nothing runs on a broken chain, and a missing program is 127", async () => {
  expect(await folderWith("a=${a}").run(shell("echo ran"))).toMatchObject({ status: 1, stdout: "" });
  expect(await folderWith("").run("run no-such-program --flag")).toMatchObject({
    status: 127,
    stderr: expect.stringContaining("no such program"),
  });
});

test.each([
  ["descriptors above 2", "antenv run -- cat <(echo hi)", "hi\n"],
  ["a script with no #!", "echo 'echo $PORT' >s; chmod +x s; antenv run -- ./s", "80\n"],
  [
    "under --watch, an ignored signal with an odd variable",
    "trap '' HUP; cp /usr/bin/printenv p=q; for p in printenv ./p=q; do env a.b=c antenv run --watch -- $p a.b; done; antenv run --watch -- sh -c 'kill -HUP $$; echo alive'",
    "c\nc\nalive\n",
  ],
  ["an ignored signal", "trap '' HUP; antenv run -- sh -c 'kill -HUP $$; echo alive'", "alive\n"],
])("%s gets through", async (_, script, stdout) => {
  expect(await folderWith("port=80\n").shell(script)).toMatchObject({ status: 0, stdout });
});

test("it names the values that lose to a variable", async () => {
  expect((await folderWith("port=80\n").run("run -- true", { env: { PORT: "1" } })).stderr).toContain("PORT");
});

test("its selection comes from antenv.json", async () => {
  const folder = folderWith("port=80\nother=1\n");
  folder.write({ "antenv.json": JSON.stringify({ run: { include: ["port"], prefix: "VITE_" } }) });
  expect(folder.sh("antenv run -- env").match(/^VITE_.*/gm)).toEqual(["VITE_PORT=80"]);
});

describe("--watch", () => {
  const AS_PROCESS_1 = ["unshare", "--user", "--map-root-user", "--pid", "--fork", "--kill-child"];

  test.if(Bun.which("unshare") !== null && Bun.spawnSync([...AS_PROCESS_1, "true"]).success)(
    "as process 1, a restart does not wait out the grace",
    async () => {
      const folder = folderWith("port=80\n");
      const words = shell("echo up $PORT >&2; sleep 300; true", "--watch", "--grace", "1h");
      const running = folder.spawn([...AS_PROCESS_1, "antenv", ...words]);
      await running.says("up 80");
      folder.write({ "a.properties": "port=81\n" });
      await running.says("up 81");
      running.child.kill("SIGKILL");
    },
  );
  test.each(["binary", "node"])(
    "on %s it restarts on a change, kills what ignores TERM, and leaves no orphans",
    async (runtime) => {
      const folder = folderWith("a=1\n");
      const running = folder.start(
        shell("(trap '' TERM; exec sleep 300) & echo \"start $A $!\" >&2; wait", "--watch", "--grace", "200ms"),
        { runtime },
      );
      const helperOf = async (value) => {
        await running.says(`start ${value}`);
        return new RegExp(`start ${value} (\\d+)`).exec(running.stderr)[1];
      };
      const first = await helperOf(1);
      folder.write({ "a.properties": "a=1\nb=${b}\n" });
      await running.says("circular");
      folder.write({ "a.properties": "# the same values\na=1\n" });
      await running.says("recovered");
      expect(isGone(folder, first)).toBe(false);
      folder.write({ "a.properties": "# other values this time\na=2\n" });
      const second = await helperOf(2);
      await until(() => isGone(folder, first));
      running.child.kill("SIGTERM");
      await running.ended;
      await until(() => isGone(folder, second));
      expect(running.stderr.match(/^start/gm)).toHaveLength(2);
    },
  );

  test("it waits for a broken chain, and ends with the program", async () => {
    const folder = folderWith("a=${a}\n");
    const running = folder.start(shell('exit "$A"', "--watch"));
    await running.says("circular");
    folder.write({ "a.properties": "a=5\n" });
    expect((await running.ended).status).toBe(5);
  });
});
