import { attempt, known, Unknown } from "../properties/unknown.ts";
import type { ExpandedElement } from "./expanded-element.ts";

function cacheFile(selector: ExpandedElement): string {
  const parameter = selector.named("param").findLast((each) => each.get("name") === "cache.cachefile");
  return parameter?.file("value") ?? selector.project.resolveFile("cache.properties");
}

/** The `<modified>` selector writes a cache file in whichever step uses it, so that file is unknown once it is declared. */
export function doubtCacheFile(selector: ExpandedElement): void {
  const { label, project } = selector;
  const path = attempt(() => cacheFile(selector));
  const reach = path instanceof Unknown ? { path: project.baseDir, isDeep: true } : { path, isDeep: false };
  const cause = new Unknown(`the ${label} selector would write its cache there`, selector);
  project.overlay.add({ label, place: selector, reaches: [reach], rehearse: () => known<void>(cause) });
}
