import { expect, test } from "bun:test";
import { createServer } from "node:https";
import { gzipSync } from "node:zlib";
import { cleanUpAfterEach, Folder, isInstalled, later, project, serve } from "../support/harness.ts";

cleanUpAfterEach();

const loading = (url) => new Folder({ "build.xml": project(`<property url="${url}"/>`) });

test.each(["binary", "node", "deno"])("on %s, a compressed body that breaks off is refused", async (runtime) => {
  const whole = gzipSync(Array.from({ length: 3000 }, (_, index) => `k${index}=${Math.sin(index)}`).join("\n"));
  const { url } = await serve((request, response) =>
    response
      .setHeader("content-encoding", "gzip")
      .end(request.url.endsWith("?cut") ? whole.subarray(0, whole.length >> 1) : whole),
  );
  expect(Object.keys((await loading(url).compile([], { runtime })).values)).toHaveLength(3000);
  expect(await loading(`${url}?cut`).compile([], { runtime })).toMatchObject({ status: 1, stdout: "" });
});

test("an empty answer is reported", async () => {
  const { url } = await serve((_, response) => response.writeHead(204).end());
  expect((await loading(url).compile()).stderr).toContain("empty-answer");
});

test("a rollback to an older file on the server is seen", async () => {
  let body = "v=bad";
  const { url } = await serve((request, response) => {
    if (request.headers["if-modified-since"]) response.writeHead(304).end();
    else response.setHeader("last-modified", new Date().toUTCString()).end(body);
  });
  const folder = loading(url);
  await folder.watch("-o out.json --refresh 50ms");
  body = "v=good";
  await folder.becomes({ v: "good" });
});

test.if(isInstalled("openssl")).each(["binary", "node"])(
  "on %s, a private authority is named, and a redirect to http is refused",
  async (runtime) => {
    const keys = new Folder();
    keys.sh(
      "openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1",
    );
    const plain = await serve((_, response) => response.end("a=1"));
    const server = createServer({ key: keys.read("key"), cert: keys.read("cert") }, (_, response) =>
      response.writeHead(302, { location: plain.url }).end(),
    );
    await new Promise((done) => server.listen(0, "127.0.0.1", done));
    later(() => server.close());
    const folder = loading(`https://127.0.0.1:${server.address().port}/`);
    expect((await folder.compile([], { runtime })).stderr).toContain("NODE_EXTRA_CA_CERTS");
    const { stderr } = await folder.compile([], { runtime, env: { NODE_EXTRA_CA_CERTS: keys.path("cert") } });
    expect([stderr, plain.requests]).toEqual([expect.stringContaining("redirect"), []]);
  },
);
