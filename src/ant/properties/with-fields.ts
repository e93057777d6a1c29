/** Runs `work` with some fields of an object changed, and changes them back however it ends. */
export function withFields<Owner extends object, T>(owner: Owner, fields: Partial<Owner>, work: () => T): T {
  const outer: Partial<Owner> = {};
  for (const name in fields) outer[name] = owner[name];
  Object.assign(owner, fields);
  try {
    return work();
  } finally {
    Object.assign(owner, outer);
  }
}
