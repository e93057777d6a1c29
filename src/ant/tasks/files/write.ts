import { dirname } from "node:path";
import { LINE_SEPARATOR } from "../../java/strings.ts";
import type { ExpandedElement } from "../../project/expanded-element.ts";
import { fileAt, fileIn } from "../../project/resource.ts";
import { known } from "../../properties/unknown.ts";
import { nestedResources } from "../../types/nested.ts";
import { concatenated } from "../../types/single-resources.ts";
import { collectionReach, exactly, rehearsed, writeOrAppend } from "./file-task.ts";

export const mkdir = rehearsed({
  attributes: ["dir", "failonerror"],
  writesNothing: true,
  reaches: (node) => exactly(node.needFile("dir")),
  rehearse: (node, rehearsal) => rehearsal.makeFolder(node.needFile("dir")),
});

const echoTarget = (node: ExpandedElement): string | undefined => node.file("file") ?? node.file("output");

export const echo = rehearsed({
  attributes: ["file", "output", "message", "append", "encoding", "level", "force"],
  text: true,
  reaches: (node) => exactly(echoTarget(node)),
  rehearse(node, rehearsal) {
    const text = (node.get("message") ?? "") + node.text;
    writeOrAppend(node, rehearsal, echoTarget(node) as string, text || LINE_SEPARATOR);
  },
});

export const touch = rehearsed({
  attributes: ["file", "millis", "datetime", "pattern", "mkdirs", "verbose"],
  children: ["fileset", "filelist", "file", "path"],
  reaches: (node) => [...exactly(node.file("file")), ...node.children.flatMap(collectionReach)],
  rehearse(node, rehearsal) {
    const { project } = node;
    const time = node.has("millis") ? node.long("millis") : rehearsal.overlay.now;
    const modified = (): number => known(node.has("datetime") ? node.notEvaluated('the "datetime" of <touch>') : time);
    for (const resource of [...fileIn(node, "file"), ...nestedResources(node)]) {
      const path = resource.file as string;
      if (resource.kind() === "folder") continue;
      const before = fileAt(project, path);
      if (!before && !node.flag("mkdirs")) rehearsal.needFolder(dirname(path));
      rehearsal.put(path, {
        kind: "file",
        content: () => ({ bytes: new Uint8Array(), uses: [] }),
        ...before,
        modified,
      });
    }
  },
});

export const concat = rehearsed({
  attributes: [
    "destfile",
    "append",
    "force",
    "overwrite",
    "forcereadonly",
    "encoding",
    "outputencoding",
    "fixlastline",
  ],
  children: "*",
  text: true,
  reaches: (node) => exactly(node.file("destfile")),
  rehearse(node, rehearsal) {
    if (!node.flag("overwrite", true) || !node.flag("force", true))
      throw node.notEvaluated("<concat> that keeps a newer file");
    if (!node.hasText && node.children.length === 0) rehearsal.fail("it has nothing to join");
    const text = concatenated(node);
    if (text !== undefined) writeOrAppend(node, rehearsal, node.needFile("destfile"), text, "outputencoding");
  },
});
