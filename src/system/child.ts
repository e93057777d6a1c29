import { lazily } from "../common/collections.ts";
import { builtin } from "./builtin.ts";
import type { Inheritance } from "./inheritance.ts";
import { type Launch, planLaunch } from "./launch.ts";
import { ProcessTree, type TreeOptions } from "./process-tree.ts";
import { describeSystemError, errorCode } from "./system-errors.ts";

export interface Exit {
  /** As a shell reports it: 128 plus the number of a fatal signal, 127 for no such program, 126 for one that cannot run. */
  status: number;
  signal?: NodeJS.Signals;
  failure?: string;
}

export interface UserCommand {
  words: string[];
  /** By name, and not as the folder that antenv stands in, which may since have been replaced. */
  cwd: string;
  inheritance: Inheritance;
}

export function failureToStart({ words }: UserCommand, thrown: unknown): Exit {
  const isAbsent = errorCode(thrown) === "ENOENT";
  const cause = isAbsent ? "there is no such program on the PATH" : describeSystemError(thrown);
  return { status: isAbsent ? 127 : 126, failure: `cannot run ${words[0]}: ${cause}` };
}

const ENV = "/usr/bin/env";
const canEnvIgnoreSignals = lazily(
  () => builtin.childProcess().spawnSync(ENV, ["--ignore-signal=HUP", ENV], { env: {}, stdio: "ignore" }).status === 0,
);

/**
 * Runtimes give a new process the default for every signal, so a program in between has to ignore them again. A shell
 * is the second choice, as dash drops variables such as `spring.profiles.active`, and resets others.
 */
function keepingIgnored(launch: Launch, signals: NodeJS.Signals[]): Launch {
  if (signals.length === 0) return launch;
  const names = signals.map((name) => name.slice(3));
  if (canEnvIgnoreSignals()) {
    // env would take a path with = for a variable, so nice, which changes nothing here, starts that.
    const program = launch.path.includes("=") ? ["/usr/bin/nice", "-n0", launch.path] : [launch.path];
    return {
      ...launch,
      path: ENV,
      name: "env",
      args: [`--ignore-signal=${names.join(",")}`, ...program, ...launch.args],
    };
  }
  const script = `trap '' ${names.join(" ")}; exec "$@"`;
  return { ...launch, path: "/bin/sh", name: "sh", args: ["-c", script, "sh", launch.path, ...launch.args] };
}

/** The user's program, with antenv's own streams, descriptors and terminal. */
export class Child {
  readonly ended: Promise<Exit>;
  tree: ProcessTree | undefined;

  constructor(
    command: UserCommand,
    env: Record<string, string>,
    options: Pick<TreeOptions, "hasOwnGroup" | "isMarked">,
  ) {
    const { words, cwd, inheritance } = command;
    const extra = Array.from({ length: Math.max(2, ...inheritance.descriptors) - 2 }, (_, index) => index + 3);
    const stdio = [
      0,
      1,
      2,
      ...extra.map((each) => (inheritance.descriptors.includes(each) ? each : ("ignore" as const))),
    ];
    this.ended = new Promise<Exit>((done, fail) => {
      const launch = keepingIgnored(planLaunch(words, env, cwd), inheritance.ignoredSignals);
      this.tree = new ProcessTree(launch, { ...options, cwd, stdio: extra.length === 0 ? "inherit" : stdio });
      this.tree.child.on("error", fail).on("exit", (status, signal) => {
        done(signal ? { status: 128 + builtin.os().constants.signals[signal], signal } : { status: status ?? 1 });
      });
    }).catch((thrown) => failureToStart(command, thrown));
  }
}
