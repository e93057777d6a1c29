// Cases that mean something only on Windows. `npm run windows` runs them.
import { build, each, project, raw } from "./support.ts";

const locations = (paths) =>
  build(paths.map((path, index) => `<property name="p${index}" location="${path}"/>`).join(""));

/** With -f, the recorder starts Ant in the case's own folder. */
const inOwnFolder = (testCase) => ({ ...testCase, args: ["-f", "build.xml"] });

export const NOT_FOR_WINDOWS = new Set([
  // Windows Ant takes the drive in file://C:\… for a host, and would ask the network for it.
  "files: URL with a space",
  // The Java that records the answers has no German month names.
  "text: date fields",
]);

export default {
  "drive letters": locations(["/C:/x", "\\C:\\x\\..\\y", "c:/x", "C:\\", "C:/..", "/x", "x/C:/y"]),
  ...Object.fromEntries(
    ["D:rel", "C:rel", "C:a/../b", "C:", "D:..\\x", "/D:rel", "//C:/x"].map((path) => [
      `the location ${path}`,
      inOwnFolder(locations([path])),
    ]),
  ),
  shares: locations([
    "\\\\host\\share\\",
    "\\\\host\\share",
    "//host/share/a/../b/",
    "\\\\host\\share\\a\\..",
    "\\\\host\\",
    "\\\\host",
  ]),
  "relative locations": build(
    '<property name="a" location="lib/a.jar" relative="true"/><property name="b" location="LIB/x/a.jar" relative="true" basedir="lib"/>',
  ),
  "names of odd paths": build(
    each(
      { a: "C:/", b: "/C:/x/y.z", c: "//host/share/f" },
      (name, file) => `<dirname property="d${name}" file="${file}"/><basename property="b${name}" file="${file}"/>`,
    ),
  ),
  "path lists": build(
    raw`<path id="p" path="C:/a:lib;D:\b:c"/><property name="a" refid="p"/><path id="q" path="C:/a;D:/b"/><pathconvert property="u" refid="q" targetos="unix"><map from="c:" to="/mnt"/></pathconvert>`,
  ),
  "sort ignores case": build('<pathconvert property="a"><sort><fileset dir="d"/></sort></pathconvert>', {
    "d/a": "",
    "d/B": "",
    "d/c": "",
  }),
  "one import under two spellings": build(
    '<import file="lib.xml"/><import file="LIB.XML"/><loadfile property="runs" srcfile="count"/>',
    {
      "lib.xml": project('<echo file="count" append="true">x</echo>', 'name="lib"'),
    },
  ),
  "files in another case": build(
    '<property file="A.PROPERTIES"/><echo file="made">1</echo><loadfile property="m" srcfile="MADE"/>',
    { "a.properties": "k=1" },
  ),
  "built-ins": build(
    raw`<property name="a" value="#{file.separator}#{path.separator}#{line.separator}"/><condition property="w"><os family="windows"/></condition><condition property="d"><os family="dos"/></condition>`,
  ),
};
