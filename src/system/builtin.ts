/**
 * The `node:` modules that most runs do not need, each loaded at its first use and without awaiting.
 * The names are spelled out so that the ahead-of-time compiler keeps these modules in the binary.
 */
export const builtin = {
  childProcess: () => process.getBuiltinModule("node:child_process"),
  crypto: () => process.getBuiltinModule("node:crypto"),
  os: () => process.getBuiltinModule("node:os"),
  tty: () => process.getBuiltinModule("node:tty"),
  vm: () => process.getBuiltinModule("node:vm"),
  zlib: () => process.getBuiltinModule("node:zlib"),
};
