import type { Task } from "../project/task.ts";
import { checksum } from "./checksum.ts";
import { antversion, available, condition, length, resourcecount, uptodate } from "./condition.ts";
import { presetdef, taskdef } from "./definitions.ts";
import { exec } from "./exec.ts";
import { fail } from "./fail.ts";
import { basename, dirname, makeurl, manifestclasspath } from "./file-names.ts";
import { bindtargets, importTask } from "./import.ts";
import { loadproperties, loadresource } from "./load.ts";
import { macrodef } from "./macrodef.ts";
import { pathconvert } from "./pathconvert.ts";
import { property } from "./property.ts";
import { defaultexcludes, local, parallel, sequential } from "./structure.ts";
import { tstamp } from "./tstamp.ts";
import { xmlproperty } from "./xmlproperty.ts";

/** The core tasks that antenv evaluates. Every other one is skipped. */
export const TASKS: ReadonlyMap<string, Task> = new Map(
  Object.entries({
    antversion,
    available,
    basename,
    bindtargets,
    checksum,
    componentdef: taskdef,
    condition,
    defaultexcludes,
    dirname,
    exec,
    fail,
    import: importTask,
    include: importTask,
    length,
    loadfile: loadresource,
    loadproperties,
    loadresource,
    local,
    macrodef,
    makeurl,
    manifestclasspath,
    parallel,
    pathconvert,
    presetdef,
    property,
    resourcecount,
    sequential,
    taskdef,
    tstamp,
    typedef: taskdef,
    uptodate,
    xmlproperty,
  }),
);
