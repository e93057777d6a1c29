/** The tasks that every Ant 1.10 has. */
// biome-ignore format: a list of words reads best in rows
export const CORE_TASKS: ReadonlySet<string> = new Set([
  "ant", "antcall", "antstructure", "antversion", "apply", "attrib", "attributenamespacedef", "augment", "available",
  "basename", "bindtargets", "buildnumber", "bunzip2", "bzip2", "cab", "checksum", "chgrp", "chmod", "chown",
  "classloader", "commandlauncher", "componentdef", "concat", "condition", "copy", "copydir", "copyfile", "copypath",
  "cvs", "cvschangelog", "cvspass", "cvstagdiff", "cvsversion", "defaultexcludes", "delete", "deltree", "depend",
  "dependset", "diagnostics", "dirname", "ear", "echo", "echoproperties", "echoxml", "ejbjar", "exec", "execon",
  "fail", "filter", "fixcrlf", "genkey", "get", "gunzip", "gzip", "hostinfo", "import", "include", "input", "jar",
  "jarlib-available", "jarlib-display", "jarlib-manifest", "jarlib-resolve", "java", "javac", "javacc", "javadoc",
  "javadoc2", "javah", "jjdoc", "jjtree", "jlink", "jmod", "jspc", "length", "link", "loadfile", "loadproperties",
  "loadresource", "local", "macrodef", "mail", "makeurl", "manifest", "manifestclasspath", "mimemail", "mkdir", "move",
  "native2ascii", "nice", "parallel", "patch", "pathconvert", "presetdef", "projecthelper", "property", "propertyfile",
  "propertyhelper", "record", "rename", "renameext", "replace", "replaceregexp", "resourcecount", "retry", "rmic",
  "rpm", "schemavalidate", "script", "scriptdef", "sequential", "serverdeploy", "setpermissions", "setproxy",
  "signjar", "sleep", "sql", "style", "subant", "symlink", "sync", "tar", "taskdef", "tempfile", "touch", "translate",
  "truncate", "tstamp", "typedef", "unjar", "untar", "unwar", "unzip", "uptodate", "verifyjar", "waitfor", "war",
  "whichresource", "xmlproperty", "xmlvalidate", "xslt", "zip",
]);

/** Ant's tasks that need a further jar. */
// biome-ignore format: a list of words reads best in rows
export const OPTIONAL_TASKS: ReadonlySet<string> = new Set([
  "antlr", "ftp", "image", "imageio", "jdepend", "junit", "junitlauncher", "junitreport", "netrexxc", "rexec", "scp",
  "sound", "splash", "sshexec", "sshsession", "telnet", "unxz", "xz",
]);

/** The data types that may stand among tasks. */
// biome-ignore format: a list of words reads best in rows
export const CORE_TYPES: ReadonlySet<string> = new Set([
  "allbutfirst", "allbutlast", "archives", "assertions", "bzip2resource", "chainedmapper", "classfileset",
  "compositemapper", "concatfilter", "cutdirsmapper", "description", "difference", "dirset", "extension",
  "extensionSet", "file", "filelist", "files", "fileset", "filetokenizer", "filterchain", "filtermapper",
  "filterreader", "filterset", "first", "firstmatchmapper", "flattenmapper", "globmapper", "gzipresource",
  "identitymapper", "intersect", "isfileselected", "javaconstant", "javaresource", "last", "libfileset",
  "linetokenizer", "mappedresources", "mapper", "mergemapper", "multirootfileset", "packagemapper", "path",
  "patternset", "propertyresource", "propertyset", "redirector", "regexp", "regexpmapper", "resource", "resourcelist",
  "resources", "restrict", "scriptcondition", "scriptfilter", "scriptmapper", "scriptselector", "selector",
  "signedselector", "sort", "string", "stringtokenizer", "substitution", "tarentry", "tarfileset", "tokens", "union",
  "unpackagemapper", "url", "xmlcatalog", "zipentry", "zipfileset",
]);

export const CONTRIB_NAMESPACE = "antlib:net.sf.antcontrib";

/** ant-contrib's task names, with their classes below `net.sf.antcontrib`. */
export const CONTRIB_CLASSES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    if: "logic.IfTask",
    for: "logic.ForTask",
    foreach: "logic.ForEach",
    switch: "logic.Switch",
    throw: "logic.Throw",
    trycatch: "logic.TryCatchTask",
    runtarget: "logic.RunTargetTask",
    antcallback: "logic.AntCallBack",
    antfetch: "logic.AntFetch",
    outofdate: "logic.OutOfDate",
    timestampselector: "logic.TimestampSelector",
    math: "math.MathTask",
    osfamily: "platform.OsFamily",
    shellscript: "platform.ShellScriptTask",
    var: "property.Variable",
    propertycopy: "property.PropertyCopy",
    propertyregex: "property.RegexTask",
    propertyselector: "property.PropertySelector",
    sortlist: "property.SortList",
    urlencode: "property.URLEncodeTask",
    assert: "logic.Assert",
    relentless: "logic.Relentless",
    limit: "process.Limit",
    forget: "process.ForgetTask",
    inifile: "inifile.IniFileTask",
    pathtofileset: "property.PathToFileSet",
    post: "net.PostTask",
    stopwatch: "perf.StopWatchTask",
  }),
);
