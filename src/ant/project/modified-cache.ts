import { attempt, Unknown } from "../properties/unknown.ts";
import type { ExpandedElement } from "./expanded-element.ts";
import { everyPath, exactly } from "./overlay/reach.ts";

function cacheFile(selector: ExpandedElement): string {
  const parameter = selector.named("param").findLast((each) => each.get("name") === "cache.cachefile");
  return parameter?.file("value") ?? selector.project.resolveFile("cache.properties");
}

/** The `<modified>` selector writes a cache file in whichever step uses it, so that file is unknown once it is declared. */
export function doubtCacheFile(selector: ExpandedElement): void {
  const path = attempt(() => cacheFile(selector));
  const cause = new Unknown(`the ${selector.label} selector would write its cache there`, selector);
  selector.project.overlay.putInDoubt(selector, path instanceof Unknown ? everyPath(selector) : exactly(path), cause);
}
