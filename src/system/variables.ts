export type Environment = Readonly<Record<string, string | undefined>>;

/** Equal for two spellings of one variable. Windows ignores their case. */
export const variableKey = (name: string): string => (process.platform === "win32" ? name.toUpperCase() : name);

export function variableIn(env: Environment, name: string): string | undefined {
  return env[name] ?? Object.entries(env).find(([other]) => variableKey(other) === variableKey(name))?.[1];
}

export function definedOnly(env: Environment): Record<string, string> {
  return Object.fromEntries(Object.entries(env).filter((entry): entry is [string, string] => entry[1] !== undefined));
}

/** Both sets of variables, each variable once. */
export function mergeVariables(
  losers: Record<string, string>,
  winners: Record<string, string>,
): Record<string, string> {
  const taken = new Set(Object.keys(winners).map(variableKey));
  const kept = Object.entries(losers).filter(([name]) => !taken.has(variableKey(name)));
  return { ...Object.fromEntries(kept), ...winners };
}
