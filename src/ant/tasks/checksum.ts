import { Refusal } from "../../diagnostics/diagnostic.ts";
import { builtin } from "../../system/builtin.ts";
import { fileIn } from "../project/resource.ts";
import type { Task } from "../project/task.ts";
import { nestedResources, singleResource } from "../types/nested.ts";
import { skipElement } from "./skip.ts";

export const checksum: Task = {
  attributes: "*",
  children: "*",
  sets: (node) => ["property", "totalproperty", "verifyproperty"].map((name) => node.get(name)),
  run(node, project) {
    // Without a property it writes checksum files.
    if (!node.has("property")) return skipElement(project, node.element);
    node.accept({
      attributes: ["property", "file", "algorithm", "readbuffersize", "format", "pattern"],
      children: "*",
    });
    const written = node.get("algorithm") ?? "MD5";
    const algorithm = written.toLowerCase().replace(/^sha$/, "sha1").replace(/^sha-/, "sha");
    if (!/^(md5|sha(1|224|256|384|512))$/.test(algorithm)) throw node.notEvaluated(`the algorithm ${written}`);
    const resource = singleResource(node, [...fileIn(node, "file"), ...nestedResources(node)]);
    if (!resource.file) node.refuse("<checksum> takes only files", "Name a file.");
    const bytes = resource.bytes();
    if (!bytes)
      throw new Refusal(
        "missing-source",
        `the file ${resource.file} does not exist`,
        "Create it, or correct its name.",
      );
    project.set(node.need("property"), builtin.crypto().createHash(algorithm).update(bytes).digest("hex"));
  },
};
