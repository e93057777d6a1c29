interface Modules {
  "node:child_process": typeof import("node:child_process");
  "node:crypto": typeof import("node:crypto");
  "node:os": typeof import("node:os");
  "node:vm": typeof import("node:vm");
  "node:zlib": typeof import("node:zlib");
}

/** Loads a `node:` module at its first use, without awaiting: most runs need none of these, and each costs start-up time. */
export function builtin<Name extends keyof Modules>(name: Name): Modules[Name] {
  return process.getBuiltinModule(name) as Modules[Name];
}
