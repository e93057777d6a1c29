// The properties that belong to Ant and the JVM, from "Running Apache Ant" and "Properties" in Ant's manual.

import { matchesAny } from "../../common/globs.ts";
import { BUILT_IN_NAMES } from "../project/built-ins.ts";

/** Beside the built-ins that antenv works out. A name with a colon is for a reference or a property helper. */
// biome-ignore format: a list of words reads best in rows
const SET_BY_ANT = [
  "basedir", "ant.file", "ant.file.*", "ant.project.name", "ant.project.default-target", "ant.project.invoked-targets",
  "user.timezone", "user.variant", "user.script", "user.region", "java.vendor.version", "java.compiler", "java.awt.*",
  "file.encoding.pkg", "stdout.encoding", "stderr.encoding", "awt.toolkit", "sun.*", "*:*",
];

// biome-ignore format: a list of words reads best in rows
const READ_BY_ANT = [
  "ant.build.clonevm", "ant.build.javac.source", "ant.build.javac.target", "ant.executor.class", "ant.http.agent",
  "ant.input.properties", "ant.junit.*", "ant.logger.defaults", "ant.netrexxc.*", "ant.PropertyHelper",
  "ant.regexp.regexpimpl", "ant.reuse.loader", "ant.tmpdir", "ant.tstamp.now", "ant.tstamp.now.iso",
  "ant.XmlLogger.stylesheet.uri", "ant.disable.graal.nashorn.compat", "build.compiler", "build.compiler.*",
  "build.rmic", "build.sysclasspath", "jikes.class.path", "MailLogger.*", "websphere.home", "XmlLogger.file",
];

const BUILT_INS = new Set(BUILT_IN_NAMES);

export const isSetByAnt = (name: string): boolean => BUILT_INS.has(name) || matchesAny(SET_BY_ANT, name);

export const isReadByAnt = (name: string): boolean => matchesAny(READ_BY_ANT, name) || isSetByAnt(name);
