// Small builds that set "r": to the value that Ant gives, or to null where it must be withheld.

import { expect, test } from "bun:test";
import { Folder, project } from "../support/harness.ts";
import { CONTRIB } from "./conformance/support.ts";

export const set = (name, value) => `<property name="${name}" value="${value}"/>`;
export const assign = (name, value) => `<var name="${name}" value="${value}"/>`;
export const either = (one, other) => `<if><isset property="u"/><then>${one}</then><else>${other}</else></if>`;
export const tries = (steps, handler = "") => `<trycatch><try>${steps}</try><catch>${handler}</catch></trycatch>`;
export const holds = (condition) => `<condition property="r" value="yes" else="no">${condition}</condition>`;
export const exists = (file) => holds(`<available file="${file}"/>`);
export const reads = (file) => `<loadfile property="r" srcfile="${file}"/>`;
export const target = (name, steps) => `<target name="${name}">${steps}</target>`;
export const loop = (steps) => `<for list="#{u}" param="p"><sequential>${steps}</sequential></for>`;
export const MAY_FAIL = '<exec executable="make" failonerror="true"/>';
const FILES = { "d/a": "", "d/b": "", "conf/t": "old", "new/l/t": "new", template: "@p.a@" };

/** The property "u" is unknown, and may not be set. */
export function build(steps, rest = "") {
  const body = CONTRIB + rest + target("t", `<tempfile property="u"/>${steps}`);
  return new Folder({ "build.xml": project(body.replaceAll("#{", "${"), 'xmlns:if="ant:if"'), ...FILES });
}

export async function outcome(folder, words = []) {
  const { status, stdout, stderr } = await folder.run(["explain", "--json", "--target", "t", ...words]);
  expect(status, stderr).toBe(0);
  return { values: JSON.parse(stdout), stderr };
}

/** Rows of a title, the steps, the value of "r", and any further targets. */
export function cases(rows) {
  for (const [title, steps, expected, rest] of rows) {
    test(title, async () => expect((await outcome(build(steps, rest))).values.r?.value).toBe(expected));
  }
}
