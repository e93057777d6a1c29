import { assess } from "./check/assess.ts";
import { evaluate } from "./check/evaluate.ts";
import { selectionOf } from "./config/settings.ts";
import { isError, Refusal } from "./diagnostics/diagnostic.ts";
import {
  checkKeys,
  checkRenderOptions,
  choicesOf,
  errorOf,
  INNER,
  problemsOf,
  publicResolution,
  RENDER_KEYS,
} from "./library/convert.ts";
import type { Rendered, RenderOptions, Resolution, ResolveOptions, Watcher, WatchOptions } from "./library/types.ts";
import { keysOf } from "./snapshot/difference.ts";
import { FORMATS } from "./snapshot/formats/table.ts";
import { STANDARD_OUTPUT } from "./snapshot/output.ts";
import { render as renderSnapshot, valuesOf } from "./snapshot/render.ts";
import { Daemon, type DaemonEvent } from "./watch/daemon.ts";

export type {
  Changes,
  Format,
  OutputOptions,
  Problem,
  Rendered,
  RenderOptions,
  Resolution,
  ResolveOptions,
  Watcher,
  WatchOptions,
} from "./library/types.ts";

/** An output that selects what `Resolution.values` holds, and is never written. */
const IN_MEMORY = { path: STANDARD_OUTPUT, format: "json" as const };

/**
 * Resolves a build's properties as Ant would, and writes no output.
 * On bad input it rejects with an error whose `problems` say where and why.
 */
export async function resolve(options: ResolveOptions = {}): Promise<Resolution> {
  const choices = { ...choicesOf(options), outputs: [IN_MEMORY] };
  const { settings, resolution } = await evaluate(choices, { allBuiltIns: true }).catch((thrown) => {
    throw thrown instanceof Refusal ? errorOf([thrown.diagnostic], choices.cwd, []) : thrown;
  });
  const assessment = assess(resolution, settings);
  if (assessment.failed) throw errorOf(assessment.diagnostics.filter(isError), choices.cwd, [resolution]);
  return publicResolution(assessment, choices.cwd);
}

/** Turns a resolution into the text of one format. */
export function render(resolved: Resolution, options: RenderOptions = {}): Rendered {
  const inner = INNER.get(resolved);
  if (!inner) throw new TypeError("render takes the object that resolve gives. Is an await missing?");
  checkKeys(options, RENDER_KEYS);
  checkRenderOptions(options);
  const { format = "env" } = options;
  const rendering = renderSnapshot(inner.resolution, selectionOf(options), FORMATS[format], format);
  return {
    text: rendering.text,
    values: Object.fromEntries(valuesOf(rendering)),
    warnings: problemsOf(rendering.diagnostics, inner.cwd, [inner.resolution]),
  };
}

/** Resolves now, and again whenever a source changes, until it is closed. */
export function watch(options: WatchOptions = {}): Watcher {
  const { outputs = [], debounceMs, refreshMs, pollMs, onChange, onError } = options;
  const choices = {
    ...choicesOf(options, ["outputs", "debounceMs", "refreshMs", "pollMs", "onChange", "onError"]),
    outputs: [IN_MEMORY, ...outputs],
  };
  for (const output of outputs) {
    checkKeys(output, [...RENDER_KEYS, "path", "mode", "inPlace"]);
    checkRenderOptions(output);
  }
  const tell = (event: DaemonEvent): void => {
    if (event.type === "errors") onError?.(errorOf(event.diagnostics, choices.cwd, event.resolutions));
    if (event.type === "snapshot" && (event.isFirst || keysOf(event.changes).length > 0))
      onChange?.(publicResolution(event.assessment, choices.cwd), event.changes);
  };
  // A listener that throws is the caller's own uncaught error, and does not stop the watch.
  const daemon = new Daemon({
    choices,
    debounceMs,
    refreshMs,
    pollMs,
    allBuiltIns: true,
    onEvent: (event) => queueMicrotask(() => tell(event)),
  });
  return { ready: daemon.started, close: () => daemon.close() };
}
