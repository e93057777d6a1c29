// What a project gets from the one that calls it, whether through `<ant>` or as a module under `inherit`.

import { builtInWrite } from "../properties/store.ts";
import type { Write } from "../properties/write.ts";
import type { Project } from "./project.ts";

/** These built-ins describe the calling project. The called one keeps those that it does not set anew. */
const PROJECT_BUILT_INS = /^ant\.(file|project)\./;

function isInherited([name, { step, isFixed }]: [string, Write]): boolean {
  if (name === "basedir") return isFixed === true;
  return step.kind !== "built-in" || PROJECT_BUILT_INS.test(name);
}

export const inheritableProperties = ({ store }: Project): [string, Write][] =>
  [...store.properties.entries()].filter(isInherited);

const PROXY_PROPERTIES = [
  ...["http", "https", "ftp"].flatMap((scheme) =>
    ["proxyHost", "proxyPort", "nonProxyHosts"].map((name) => `${scheme}.${name}`),
  ),
  ...[
    "http.proxyUser",
    "http.proxyPassword",
    "socksProxyHost",
    "socksProxyPort",
    "java.net.socks.username",
    "java.net.socks.password",
  ],
];

/** A project that inherits nothing reads the JVM's properties anew, as `<setproxy>` has left them. */
export function withholdProxyProperties(caller: Project, called: Project): void {
  const doubt = caller.state.proxyDoubt.value;
  if (!doubt) return;
  for (const name of PROXY_PROPERTIES) if (!called.store.isFixed(name)) called.withhold(name, doubt, "override");
}

/** Starts a module where the top build has ended, as `<ant dir="folder">` would. */
export function continueFrom(top: Project, module: Project, folder: string): void {
  const { store, state, log } = module;
  for (const write of top.store.writes) store.writes.push(write);
  for (const [name, write] of inheritableProperties(top)) store.properties.set(name, write);
  store.fix(builtInWrite("basedir", folder));
  state.journal.inheritFrom(top.state.journal);
  state.hostPrefixes.value = top.state.hostPrefixes.value;
  state.mayLackProperties.value = top.state.mayLackProperties.value;
  module.overlay.continueFrom(top.overlay, module.request);
  log.chain.push(...top.log.chain);
  log.propertyFiles.push(...top.log.propertyFiles);
  for (const diagnostic of top.log.diagnostics) log.report(diagnostic);
}
