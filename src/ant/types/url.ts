import { Refusal } from "../../diagnostics/diagnostic.ts";
import { displayUrl } from "../../diagnostics/secrets.ts";
import { latin1 } from "../../syntax/decode.ts";
import { paths } from "../java/paths.ts";
import type { Project } from "../project/project.ts";
import { fileResource, loadedResource, openArchive, type Resource } from "../project/resource.ts";
import { Unknown } from "../properties/unknown.ts";

/** Where a URL's content is reported to be: a file's own path, or the URL without its credentials. */
export function urlPath(project: Project, url: string): string {
  return /^file:/i.test(url) ? paths.fromUrl(url.replace(/#.*/s, ""), project.request.cwd) : displayUrl(url);
}

/** The content of an http, https, file or jar:file URL. Undefined if a local one names nothing. */
export function readUrl(project: Project, url: string): Uint8Array | undefined {
  const { sources, request } = project;
  if (/^file:/i.test(url)) return fileResource(project, urlPath(project, url)).bytes();
  const [, archive, entry = ""] = /^jar:(file:.*?)!\/(.*)$/is.exec(url) ?? [];
  const entryName = (): string => paths.fromUrl(entry, "/").slice(1).replaceAll("\\", "/");
  if (archive) return openArchive(project, urlPath(project, archive))?.read(entryName());
  if (/^(ftp|jar|jrt):/i.test(url)) throw new Unknown(`antenv does not load ${/^(jar:)?\w+:/i.exec(url)?.[0]} URLs`);
  if (!/^https?:/i.test(url)) {
    throw new Refusal(
      "invalid-build",
      `"${displayUrl(url)}" is not a URL that Ant can load`,
      'Start it with https:, http:, file: or jar:file:, or use file="…" for a path.',
      { subject: url },
    );
  }
  if (project.isRehearsing) throw new Unknown("a file step or a called target would use the network");
  const { body, failure } = sources.url(url);
  if (failure && !body && !request.tolerateUncached)
    throw new Refusal(failure.diagnostic.rule, failure.message, failure.diagnostic.remedy, { subject: url });
  if (failure) {
    const outcome = body ? "the last good copy is used" : "its properties are left out";
    const remedy = body ? "Check the server; it is asked again at each refresh." : failure.diagnostic.remedy;
    project.warn("cached-url", `${failure.message}, so ${outcome}`, remedy);
  }
  if (body && latin1(body).trim() === "") {
    const message = `the answer from ${displayUrl(url)} is empty, so it sets nothing`;
    project.warn("empty-answer", message, "Check the server. With --strict, the last snapshot stays.");
  }
  return body ?? new Uint8Array();
}

export function urlResource(project: Project, url: string): Resource {
  const bytes = (): Uint8Array | undefined => readUrl(project, url);
  return { ...loadedResource(urlPath(project, url), () => url, bytes), url };
}
