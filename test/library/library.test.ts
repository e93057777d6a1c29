import { expect, test } from "bun:test";
import * as library from "../../src/index.ts";
import { cleanUpAfterEach, DENO, Folder, NODE, project, ROOT } from "../support/harness.ts";

cleanUpAfterEach();

const files = {
  "build.xml": project('<property file="a.properties"/><input addproperty="asked"/>'),
  "a.properties": "ui.word=pa$word\nport=1\n",
};

test("the surface is three functions", () => {
  expect(Object.keys(library).sort()).toEqual(["render", "resolve", "watch"]);
});

test.each([
  ["Node", [NODE]],
  ["Bun", [process.execPath, "--no-env-file"]],
  ["Deno", [DENO, "run", "--allow-read", "--allow-write", "--allow-env", "--allow-sys"]],
])("on %s it resolves, renders and watches, and lets the process end", async (_, runtime) => {
  const script = `import { writeFileSync } from "node:fs";
    import { render, resolve, watch } from "antenv";
    const resolution = await resolve({ defines: { port: "2" } });
    console.log(JSON.stringify([resolution.values, resolution.unknown, render(resolution, { format: "expand", prefix: "VITE_", include: ["ui.*"] }).values]));
    const watcher = watch({ outputs: [{ path: "out.json" }], onChange({ values }, { changed }) {
      if (changed.length > 0) watcher.close().then(() => console.log(values.port, changed.join()));
    } });
    await watcher.ready;
    writeFileSync("a.properties", "ui.word=pa$word\\nport=3\\n");`;
  const folder = new Folder({ ...files, "main.mjs": script, "package.json": '{"dependencies": {"antenv": "*"}}' });
  folder.sh(`mkdir node_modules; ln -s '${ROOT}' node_modules/antenv`);
  const { stdout, stderr } = await folder.spawn([...runtime, "main.mjs"]).ended;
  expect(stdout, stderr).toBe('[{"port":"2","ui.word":"pa$word"},["asked"],{"VITE_UI_WORD":"pa$word"}]\n3 port\n');
  expect(folder.json("out.json").port).toBe("3");
});

test("bad input rejects with problems, and a slip in the options is named", async () => {
  const { root: cwd } = new Folder({ ...files, "a.properties": "\na=${a}" });
  await expect(library.resolve({ cwd })).rejects.toMatchObject({
    name: "AntenvError",
    problems: [{ rule: "circular-reference", file: "a.properties", line: 2 }],
  });
  await expect(library.resolve({ cwd, target: "x" })).rejects.toThrow('Did you mean "targets"?');
  expect(() => library.render({ values: {} })).toThrow("await");
});
