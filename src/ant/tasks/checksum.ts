import { CHECKSUM_ATTRIBUTES, checksumsMatch, singleChecksum } from "../conditions/checksum.ts";
import { inspecting } from "../project/checkout-path.ts";
import type { Task } from "../project/task.ts";
import { skipStep } from "./skip.ts";
import { skippedTask } from "./skipped-table.ts";

export const checksum: Task = {
  attributes: "*",
  children: "*",
  sets: (node) =>
    node.has("verifyproperty") ? [node.get("verifyproperty")] : [node.get("property"), node.get("totalproperty")],
  run(node, project) {
    // Without either, it writes checksum files.
    if (!node.has("property") && !node.has("verifyproperty")) return skipStep(node, skippedTask("checksum"));
    node.accept({ attributes: CHECKSUM_ATTRIBUTES, children: "*" });
    const verifies = node.has("verifyproperty");
    const name = node.need(verifies ? "verifyproperty" : "property");
    const result = inspecting(project, () => (verifies ? String(checksumsMatch(node)) : singleChecksum(node)));
    project.set(name, result);
  },
};
