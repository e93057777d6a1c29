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
    if (node.has("verifyproperty"))
      project.set(node.need("verifyproperty"), String(inspecting(project, () => checksumsMatch(node))));
    else
      project.set(
        node.need("property"),
        inspecting(project, () => singleChecksum(node)),
      );
  },
};
