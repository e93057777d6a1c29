import type { Task } from "../project/task.ts";
import { callTask } from "./call.ts";
import { checksum } from "./checksum.ts";
import { antversion, available, condition, length, resourcecount, uptodate } from "./condition.ts";
import { presetdef, taskdef } from "./definitions.ts";
import { exec } from "./exec.ts";
import { fail } from "./fail.ts";
import { basename, dirname, makeurl, manifestclasspath, whichresource } from "./file-names.ts";
import { copy, filter, move } from "./files/copy.ts";
import { deleteTask } from "./files/delete.ts";
import { buildnumber, propertyfile } from "./files/propertyfile.ts";
import { replace, replaceregexp } from "./files/replace.ts";
import { concat, echo, mkdir, touch } from "./files/write.ts";
import { bindtargets, importTask } from "./import.ts";
import { loadproperties, loadresource } from "./load.ts";
import { macrodef } from "./macrodef.ts";
import { pathconvert } from "./pathconvert.ts";
import { property } from "./property.ts";
import { defaultexcludes, local, parallel, sequential } from "./structure.ts";
import { tstamp } from "./tstamp.ts";
import { xmlproperty } from "./xmlproperty.ts";

/** The core tasks that antenv evaluates or rehearses. Every other one is skipped. */
export const TASKS: ReadonlyMap<string, Task> = new Map(
  Object.entries({
    ant: callTask,
    antcall: callTask,
    antversion,
    available,
    basename,
    bindtargets,
    buildnumber,
    concat,
    copy,
    delete: deleteTask,
    echo,
    filter,
    mkdir,
    move,
    propertyfile,
    replace,
    replaceregexp,
    touch,
    whichresource,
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
