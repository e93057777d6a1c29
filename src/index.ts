import { compareStrings } from "./ant/java/strings.ts";
import { OUTPUT_OPTIONS, RENDER_OPTIONS } from "./config/options.ts";
import { mergeOutput } from "./config/outputs.ts";
import { isError, Refusal, UsageError } from "./diagnostics/diagnostic.ts";
import {
  checkOptions,
  INNER,
  invocationFromOptions,
  publicResolution,
  toLibraryError,
  toProblems,
} from "./library/convert.ts";
import type { Rendered, RenderOptions, Resolution, ResolveOptions, Watcher, WatchOptions } from "./library/types.ts";
import { runOne } from "./pipeline/pipeline.ts";
import { VERIFY_TIMES } from "./pipeline/verify.ts";
import { differingKeys } from "./snapshot/difference.ts";
import { renderSnapshot } from "./snapshot/render.ts";
import { ShellCommand } from "./system/shell-command.ts";
import { Daemon } from "./watch/daemon.ts";
import type { DaemonEvent } from "./watch/reporter.ts";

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

/**
 * Resolves a build's properties as Ant would, and writes no output.
 * On bad input it rejects with an error whose `problems` say where and why.
 */
export async function resolve(options: ResolveOptions = {}): Promise<Resolution> {
  const invocation = invocationFromOptions(options);
  const outcome = await runOne(invocation, { request: { allBuiltIns: true } }).catch((thrown) => {
    if (thrown instanceof UsageError) throw thrown.forLibrary();
    throw thrown instanceof Refusal ? toLibraryError([thrown.diagnostic], invocation.cwd, []) : thrown;
  });

  if (outcome.failed) throw toLibraryError(outcome.diagnostics.filter(isError), invocation.cwd, [outcome.resolution]);
  return publicResolution(outcome, invocation.cwd);
}

/** Turns a resolution into the text of one format. */
export function render(resolved: Resolution, options: RenderOptions = {}): Rendered {
  const inner = INNER.get(resolved);
  if (!inner) throw new TypeError("render takes the object that resolve gives. Is an await missing?");
  checkOptions(options, RENDER_OPTIONS);
  const rendering = renderSnapshot(inner.resolution, mergeOutput({ kind: "stdout" }, options), inner.types);
  return {
    text: rendering.text,
    values: Object.fromEntries([...rendering.values].sort(([a], [b]) => compareStrings(a, b))),
    warnings: toProblems(rendering.diagnostics, inner.cwd, [inner.resolution]),
  };
}

/** Resolves now, and again whenever a source changes, until it is closed. */
export function watch(options: WatchOptions = {}): Watcher {
  const { outputs = [], debounceMs, refreshMs, pollMs, verify, onChange, onError } = options;
  const ownKeys = ["outputs", "debounceMs", "refreshMs", "pollMs", "verify", "onChange", "onError"];
  const invocation = { ...invocationFromOptions(options, ownKeys), outputs };
  for (const output of outputs) checkOptions(output, OUTPUT_OPTIONS, ["path"]);
  const tell = (event: DaemonEvent): void => {
    if (event.type === "errors") onError?.(toLibraryError(event.diagnostics, invocation.cwd, event.resolutions));
    if (event.type === "snapshot" && (event.isFirst || differingKeys(event.changes).length > 0))
      onChange?.(publicResolution(event.outcome, invocation.cwd), event.changes);
  };
  // A listener that throws is the caller's own uncaught error, and does not stop the watch.
  const daemon = new Daemon({
    invocation,
    debounceMs,
    refreshMs,
    pollMs,
    verify:
      verify === undefined ? undefined : new ShellCommand({ ...VERIFY_TIMES, command: verify, cwd: invocation.cwd }),
    scope: "one",
    run: { request: { allBuiltIns: true } },
    onEvent: (event) => queueMicrotask(() => tell(event)),
  });
  return { ready: daemon.started, close: () => daemon.close() };
}
