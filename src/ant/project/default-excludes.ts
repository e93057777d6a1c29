// biome-ignore format: a list of words reads best in rows
const EXCLUDED_FILES = [
  "*~", "#*#", ".#*", "%*%", "._*", ".cvsignore", "vssver.scc", ".DS_Store", ".gitattributes", ".gitignore",
  ".gitmodules", ".hgignore", ".hgsub", ".hgsubstate", ".hgtags", ".bzrignore",
];
const EXCLUDED_FOLDERS = ["CVS", "SCCS", ".svn", ".git", ".hg", ".bzr"].flatMap((folder) => [folder, `${folder}/**`]);
export const DEFAULT_EXCLUDES: readonly string[] = [...EXCLUDED_FILES, ...EXCLUDED_FOLDERS].map((name) => `**/${name}`);
