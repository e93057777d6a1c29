import { expect, test } from "bun:test";
import { PathRules } from "../../src/ant/java/paths.ts";

const windows = new PathRules(true);

test.each([
  ["x/../y/./z/", "C:\\work\\y\\z"],
  ["D:/a\\b", "D:\\a\\b"],
  ["/rooted", "C:\\rooted"],
  ["\\\\host\\share\\a\\..\\b", "\\\\host\\share\\b"],
  ["\\\\host\\share\\", "\\\\host\\share"],
  ["/D:/x", "D:\\x"],
  ["", "C:\\work"],
  ["..", "C:\\"],
])("%j resolves to %s", (name, path) => {
  expect(windows.resolve("C:\\work", name)).toBe(path);
});

test("a drive letter keeps its colon in a path list", () => {
  expect(windows.split("C:\\a;lib:D:/b:one:two")).toEqual(["C:\\a", "lib", "D:/b", "one", "two"]);
  expect([windows.separator, windows.listSeparator]).toEqual(["\\", ";"]);
});

test("file URLs go both ways", () => {
  expect(windows.toUrl("C:\\a b\\c", true)).toBe("file:/C:/a%20b/c/");
  expect(["file:/C:/a%20b", "file:///C:/a b", "file:C:\\a b"].map((url) => windows.fromUrl(url, "D:\\"))).toEqual(
    Array(3).fill("C:\\a b"),
  );
  expect(windows.fromUrl("file://host/share/x", "D:\\")).toBe("\\\\host\\share\\x");
});

test("relative paths ignore the case of a drive", () => {
  expect(windows.relative("c:\\a\\b", "C:\\a\\c")).toBe("..\\c");
});
