// Small projects of the usual shape: a personal file, a stage's file, and the defaults.
import { expect } from "bun:test";
import { Folder, project, raw } from "./harness.ts";

const CHAIN = project(
  raw`<property file="local.properties"/><property name="stage" value="dev"/><property file="#{stage}.properties"/><property file="app.properties"/>`,
);

export const PROJECT = { "build.xml": CHAIN, "app.properties": "port=80\n" };
export const STAGED_PROJECT = { ...PROJECT, "dev.properties": "host=d\n", "prod.properties": "host=p\n" };
export const PROFILES = { dev: { defines: { stage: "dev" } }, prod: { defines: { stage: "prod" } } };
/** A line that breaks any property file. */
export const LOOP = "loop=${loop}\n";

export const config = (settings) => ({ "antenv.json": JSON.stringify(settings) });

export const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));

/** A git repository with these files in its first commit. */
export const repository = (files = PROJECT) =>
  new Folder({ ".gitignore": "local.properties\n.env\n", ...files }).commit();

/** A commit of all changes, through the hooks. */
export const SAVE = "git add -A; git commit -qm next";

/** A sound change to the file is committed, and a broken one is not. */
export async function expectGuarded(folder, file, options) {
  expect(await folder.shell(`echo "ok$RANDOM=1" >>${file}; ${SAVE}`, options)).toMatchObject({ status: 0 });
  const broken = await folder.shell(`printf '${LOOP}' >>${file}; ${SAVE}`, options);
  expect([broken.status, broken.stdout + broken.stderr]).toEqual([1, expect.stringContaining("circular-reference")]);
  folder.sh("git reset -q --hard");
}
