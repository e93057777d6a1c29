import { describe, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { cleanUpAfterEach, Folder, isInstalled, project } from "../support/harness.ts";

cleanUpAfterEach();

const withResource = (files = {}) =>
  new Folder({ "build.xml": project('<property resource="c.properties"/>'), "c.properties": "v=1\n", ...files });

describe.if(isInstalled("zip"))("jars that zip made", () => {
  test.each([
    ["a zip64 entry", "zip -q -fz x.jar c.properties"],
    ["a jar with a comment", "zip -q x.jar c.properties; seq 100 | zip -qz x.jar"],
    ["a jar after a launcher script", "zip -q plain.zip c.properties; (echo '#!/bin/sh'; cat plain.zip) >x.jar"],
    ["a jar that a manifest names", "zip -q inner.jar c.properties; zip -qr x.jar META-INF"],
  ])("%s is read", (_, script) => {
    const folder = withResource({ "META-INF/MANIFEST.MF": "Manifest-Version: 1.0\nClass-Path: inner.jar\n" });
    expect(folder.sh(`${script}; antenv get v --lib x.jar`)).toBe("1\n");
  });

  test("of two entries with one name, the last is read, as in Java", () => {
    const folder = withResource({ "d.properties": "v=2\n" });
    folder.sh("zip -q x.jar c.properties d.properties");
    const twins = readFileSync(folder.path("x.jar"), "latin1").replaceAll("d.properties", "c.properties");
    folder.write({ "x.jar": Buffer.from(twins, "latin1") });
    expect(folder.sh("antenv get v --lib x.jar")).toBe("2\n");
  });
});
