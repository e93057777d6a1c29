// Files as people really save them. Ant garbles these; antenv reads what was meant, so `expect` is stated here.
import { props, utf16be, utf16le } from "../support.ts";

const text = "name=Größe 中文\r\nport=1\r\n";
const expect = { name: "Größe 中文", port: "1" };

export default {
  "UTF-8": props(text, { expect }),
  "UTF-8 with a byte-order mark": props(`\ufeff${text}`, { expect }),
  "UTF-16LE": props(utf16le(text), { expect }),
  "UTF-16BE": props(utf16be(text), { expect }),
  "UTF-8 beside unicode escapes": props("a=é\\u00e9\n", { expect: { a: "éé" } }),
  "Windows-1252": props(Buffer.from("a=5 \x80 \x93x\x94\n", "latin1"), { expect: { a: "5 € “x”" } }),
  "Shift_JIS when named": props(Buffer.from("613d955c8ea60a", "hex"), {
    args: ["--encoding", "shift_jis"],
    expect: { a: "表示" },
  }),
  "Ant's own reading when asked for": props("a=é\n", { args: ["--encoding", "iso-8859-1"], expect: { a: "Ã©" } }),
  "property files with no build file": {
    files: { "local.properties": "port=9\n", "base.properties": "port=1\nurl=h:${port}\n" },
    args: ["-f", "local.properties", "-f", "base.properties"],
    expect: { port: "9", url: "h:9" },
  },
};
