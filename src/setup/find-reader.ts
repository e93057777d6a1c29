import { join } from "node:path";
import type { OutputConfig } from "../config/file.ts";
import type { FormatName } from "../snapshot/formats/table.ts";
import { hasHeader } from "../snapshot/ownership.ts";
import { disk } from "../sources/file-system.ts";
import { entriesInFolder, peek } from "../sources/peek.ts";
import type { Draft } from "./draft.ts";

interface Reader {
  name: string;
  format: FormatName;
  files: string[];
  /** What one of those files must hold. */
  sign: RegExp;
}

const READERS: Reader[] = [
  {
    name: "Vite, Next or dotenv-expand",
    format: "expand",
    files: ["package.json"],
    sign: /"(vite|next|nuxt|dotenv-expand)"\s*:/,
  },
  { name: "Bun", format: "expand", files: ["bun.lock"], sign: /./ },
  {
    name: "python-dotenv",
    format: "python",
    files: ["requirements.txt", "pyproject.toml", "Pipfile"],
    sign: /python-dotenv/,
  },
  {
    name: "Compose",
    format: "compose",
    files: ["compose.yaml", "compose.yml", "docker-compose.yml", "docker-compose.yaml"],
    sign: /\$\{|env_file/,
  },
];

/** One `.env`, in the format of whoever is likely to read it. A hand-written file keeps its name. */
export function chooseOutput(draft: Draft, folders: string[]): OutputConfig {
  const holds = ({ files, sign }: Reader, folder: string): boolean =>
    files.some((name) => sign.test(peek(disk, join(folder, name))));
  const isFree = (folder: string): boolean => {
    const path = join(folder, ".env");
    const info = disk.stat(path);
    if (!info || (info.kind === "file" && info.size === 0)) return true;
    // No text from a file that has some means that it is unreadable or large, and so may be anyone's.
    const text = peek(disk, path);
    return text !== "" && (text.trim() === "" || hasHeader(text));
  };
  const path = folders.every(isFree) ? ".env" : ".env.ant";
  const reader = READERS.find((each) => folders.some((folder) => holds(each, folder)));
  const format = draft.invocation.output?.format ?? reader?.format ?? "env";
  const why = reader?.format === format ? `, for ${reader.name}` : "";
  draft.remarks.push(
    `output: ${path}${path === ".env" ? "" : " (.env is hand-written)"}, in the ${format} format${why}`,
  );
  const below = entriesInFolder(disk, draft.folder).filter(
    ({ kind, name }) => kind === "folder" && name !== "node_modules",
  );
  const frontEnd = below.find(({ name }) => holds(READERS[0] as Reader, join(draft.folder, name)))?.name;
  if (frontEnd && !reader) {
    draft.remarks.push(
      `${frontEnd} has a front end; for it, run antenv init --force -o ${frontEnd}/.env --format expand`,
    );
  }
  return { path, format };
}
