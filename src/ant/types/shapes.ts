// The types refer to each other in a circle, so what their tables need while loading stands apart.
export const PATTERN_ATTRIBUTES = "includes excludes includesfile excludesfile";
export const FILESET_ATTRIBUTES = `dir file casesensitive defaultexcludes followsymlinks erroronmissingdir maxlevelsofsymlinks ${PATTERN_ATTRIBUTES}`;
