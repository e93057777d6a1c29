import { expect, test } from "bun:test";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { xmlProps } from "../ant/conformance/support.ts";
import { cleanUpAfterEach, Folder, project, serve, until } from "../support/harness.ts";

cleanUpAfterEach();

const loading = (url, more = "") =>
  new Folder({ "build.xml": project(`<property url="${url}"/>${more}<property name="a" value="default"/>`) });

test.each(["binary", "node", "deno"])(
  "on %s, credentials work, redirects are followed, and loopback skips the proxy",
  async (runtime) => {
    const proxy = await serve((_, response) => response.end("a=proxy"));
    const { host } = await serve(({ url, headers }, response) => {
      if (headers.authorization !== `Basic ${btoa("me:p@ss")}`) response.writeHead(401).end();
      else if (url === "/old") response.writeHead(302, { location: "/new" }).end();
      else response.end(url === "/x.xml" ? xmlProps('<entry key="x">1</entry>') : "a=remote\n");
    });
    const folder = loading(
      `http://me:p%40ss@${host}/old`,
      `<property url="http://me:p%40ss@${host}/x.xml" prefix="p"/>`,
    );
    expect(
      await folder.compile([], {
        runtime,
        env: { HTTP_PROXY: `http://${proxy.host}`, http_proxy: `http://${proxy.host}` },
      }),
    ).toMatchObject({ values: { a: "remote", "p.x": "1" } });
    expect(proxy.requests).toEqual([]);
  },
);

const endless = (response) => {
  const pump = () => {
    while (!response.destroyed && response.write("#".repeat(65_536)));
  };
  response.on("drain", pump);
  pump();
};

for (const runtime of ["binary", "node", "deno"]) {
  test.each([
    ["HTTP 404", (response) => response.writeHead(404).end("a=1")],
    ["HTTP 500", (response) => response.writeHead(500).end()],
    ["timed out", (response) => response.write("a=1\n"), "300ms"],
    [
      "broke off",
      (response) => response.writeHead(200, { "content-length": 99 }).write("a=1\n", () => response.destroy()),
    ],
    ["HTML page", (response) => response.end("<!DOCTYPE html>\n<form>a=1</form>")],
    ["response size limit", endless],
  ])(`on ${runtime}, "%s" yields no snapshot and shows no credentials`, async (cause, answer, timeout = "20s") => {
    const { host } = await serve((_, response) => answer(response));
    const folder = loading(`http://me:s3cret@${host}/a?token=s3cret`);
    const { status, stderr } = await folder.run(`compile --timeout ${timeout}`, { runtime });
    expect([status, folder.has(".env"), stderr.includes("s3cret")], stderr).toEqual([1, false, false]);
    expect(stderr).toMatch(new RegExp(`${cause}.*\\n.*build\\.xml:2:1`));
  });
}

test.each(["me:s3/cret@", "me:s3?cret@", "s3cret@", "me:s@3cret@"])(
  "the credentials %s never show",
  async (credentials) => {
    const { status, stderr } = await loading(`http://${credentials}127.0.0.1:1/a`).run("compile --offline --verbose");
    expect([status, stderr.includes("cret")], stderr).toEqual([1, false]);
  },
);

test("--offline takes the private cache, which a one-shot never falls back on", async () => {
  const server = await serve((_, response) => response.end("a=remote\n"));
  const folder = loading(server.url);
  expect(await folder.compile(["--offline"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not in the cache"),
  });
  await folder.compile();
  server.close();
  expect(
    readdirSync(join(folder.cache, "antenv")).map((name) => statSync(join(folder.cache, "antenv", name)).mode & 0o777),
  ).toEqual([0o600]);
  expect((await folder.compile(["--offline"])).values).toEqual({ a: "remote" });
  expect(await folder.compile()).toMatchObject({ status: 1, stderr: expect.stringContaining("refused") });
  const daemon = await folder.watch();
  expect([folder.json("out.json"), daemon.stderr.includes("cached-url")]).toEqual([{ a: "remote" }, true]);
  expect(server.requests).toHaveLength(1);
});

test("watch refreshes with validators, and rides out an outage", async () => {
  let state = "one";
  const { url, requests } = await serve(({ headers }, response) => {
    if (state === "down") response.writeHead(503).end();
    else if (state === "login") response.end("<html>Sign in</html>");
    else
      response
        .writeHead(headers["if-none-match"] === `"${state}"` ? 304 : 200, {
          etag: `"${state}"`,
          "last-modified": "Tue, 14 Nov 2023 22:13:20 GMT",
        })
        .end(`a=${state}`);
  });
  const folder = loading(url);
  const daemon = await folder.watch("-o out.json --refresh 50ms");
  await until(() => requests.length > 2);
  expect(requests.at(-1).headers["if-none-match"]).toBe('"one"');
  // A date would hide a rollback to an older file.
  expect(requests.at(-1).headers["if-modified-since"]).toBeUndefined();
  for (const [outage, cause] of [
    ["down", "HTTP 503"],
    ["login", "HTML page"],
  ]) {
    state = outage;
    await daemon.says(cause);
    expect(folder.json("out.json")).toEqual({ a: "one" });
  }
  state = "two";
  await folder.becomes({ a: "two" });
  await daemon.says("answers again");
  expect(daemon.stderr.match(/HTTP 503/g)).toHaveLength(1);
});

test("watch tries again after a passing failure, saves never ask the server, and SIGHUP does", async () => {
  const { url, requests } = await serve((_, response) =>
    response.writeHead(requests.length < 3 ? 502 : 200).end(`a=${requests.length}`),
  );
  const folder = loading(url, '<property file="b.properties"/>');
  const daemon = await folder.watch();
  folder.write({ "b.properties": "b=1\n" });
  await folder.becomes({ a: "3", b: "1" });
  daemon.child.kill("SIGHUP");
  await folder.becomes({ a: "4", b: "1" });
  expect(daemon.stderr).not.toContain("502");
});
