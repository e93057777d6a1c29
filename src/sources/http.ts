// One HTTP request for a property file, with failures worded so that they never quote a password.

import type { Buffer } from "node:buffer";
import { createFetch } from "ofetch";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { displayUrl } from "../diagnostics/secrets.ts";
import { errorCode } from "../system/system-errors.ts";
import { ACCEPTED_ENCODING, fetchPacked, readBody, unpack } from "./http-body.ts";

export interface CachedBody {
  body: Uint8Array;
  etag: string | undefined;
}

export class FetchFailure extends Refusal {
  /** Whether trying again soon could help. */
  readonly passing: boolean;

  constructor(
    url: string,
    cause: string,
    passing: boolean,
    remedy = "Check the address and the server, or pass --offline to use the cached copy.",
  ) {
    super("fetch", `cannot load ${displayUrl(url)}: ${cause}`, remedy);
    this.passing = passing;
  }
}

const ofetch = createFetch({ fetch: fetchPacked });
const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;
const PARTIAL_CONTENT = 206;
const NOT_MODIFIED = 304;
const HTML_START =
  /^\s*(<\?xml[^>]*>\s*)?(<!--[\s\S]*?-->\s*)*<(!doctype\s+html|html|head|body|script|meta|form|title)\b/i;

function isHtml(body: Buffer, contentType: string): boolean {
  const start = body
    .subarray(0, 2048)
    .toString()
    .replace(/^\ufeff/, "");
  // Servers often label property files text/html, so the label alone does not decide.
  return (
    HTML_START.test(start) ||
    (/html/i.test(contentType) && /^\s*<|<\/(form|html|body)>/i.test(start) && !start.includes("<properties"))
  );
}

/** The runtimes' own messages quote the whole URL, password and all, so only their codes are used. */
function networkFailure(address: string, thrown: unknown): FetchFailure {
  const failure = (cause: string, remedy?: string): FetchFailure =>
    new FetchFailure(address, cause, remedy === undefined, remedy);
  let clues = "";
  for (let cause = thrown; cause instanceof Error; cause = cause.cause)
    clues += ` ${errorCode(cause)} ${cause.name} ${cause.message.replace(/\w+:\/\/\S+/g, "")}`;
  if (/NotCapable/.test(clues)) return failure("Deno was started without --allow-net");
  if (/refused/i.test(clues)) return failure("the connection was refused");
  if (/ENOTFOUND|EAI_AGAIN|dns error/i.test(clues)) return failure("the host was not found");
  if (/self.?signed|issuer|UNABLE_TO_VERIFY|CaUsedAsEndEntity/i.test(clues)) {
    const variable = process.versions.deno ? "DENO_CERT" : "NODE_EXTRA_CA_CERTS";
    return failure(
      "its TLS certificate is from an authority that is not trusted",
      `For a private authority, set ${variable} to its PEM file.`,
    );
  }
  return failure(
    /cert|tls|ssl/i.test(clues) ? "its TLS certificate or handshake was not accepted" : "the connection broke off",
  );
}

function headersFor(url: URL, previous: CachedBody | undefined): Headers {
  const headers = new Headers({ accept: "*/*", "accept-encoding": ACCEPTED_ENCODING, "user-agent": "antenv" });
  if (url.username || url.password) {
    const bytes = `${url.username}:${url.password}`.replace(/%([0-9a-f]{2})/gi, (_, hex) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    );
    headers.set("authorization", `Basic ${btoa(bytes)}`);
  }
  // Never If-Modified-Since: after a rollback the good file is the older one, and the server would hold it back for ever.
  if (previous?.etag) headers.set("if-none-match", previous.etag);
  return headers;
}

/** Bun and Deno would send even loopback requests, credentials included, through a proxy from the environment. */
function directRoute(url: URL): { options: object; close?: () => void } {
  const isLoopback = /^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname);
  if (!isLoopback || !Object.keys(process.env).some((name) => /^(https?|all)_proxy$/i.test(name)))
    return { options: {} };
  const { Deno } = globalThis as { Deno?: { createHttpClient(options: object): { close(): void } } };
  if (!Deno) return { options: { proxy: false } };
  // Deno has no option for this, but reads the variable as it makes a client.
  const { NO_PROXY } = process.env;
  process.env.NO_PROXY = url.hostname.replace(/[[\]]/g, "");
  const client = Deno.createHttpClient({});
  if (NO_PROXY === undefined) delete process.env.NO_PROXY;
  else process.env.NO_PROXY = NO_PROXY;
  return { options: { client }, close: () => client.close() };
}

/** Where a redirect leads. Credentials follow it only within their own origin. */
function redirected(address: string, from: URL, location: string): URL {
  const to = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  const remedy = "Name the final address in the build, or correct the server's redirect.";
  const refusal = (cause: string): FetchFailure => new FetchFailure(address, `it redirects ${cause}`, false, remedy);
  if (!to || !["http:", "https:"].includes(to.protocol)) throw refusal("to no web address");
  if (from.protocol === "https:" && to.protocol === "http:")
    throw refusal("from https to http, where anyone on the way could change the values");
  if (to.origin === from.origin && to.username === "")
    Object.assign(to, { username: from.username, password: from.password });
  return to;
}

async function acceptAnswer(address: string, response: Response): Promise<CachedBody> {
  const { status, headers } = response;
  if (!response.ok || status === PARTIAL_CONTENT) {
    const remedy = [401, 403].includes(status)
      ? "Put the credentials in the URL: https://user:password@host/…"
      : undefined;
    throw new FetchFailure(
      address,
      `the server answered HTTP ${status}`,
      status >= 500 || [408, 429].includes(status),
      remedy,
    );
  }
  const subject = `the answer from ${displayUrl(address)}`;
  const packed = await readBody(response.body, subject);
  const body = response.body ? unpack(packed, headers.get("content-encoding") ?? "", subject) : packed;
  if (typeof body === "string") throw new FetchFailure(address, body, true);
  if (isHtml(body, headers.get("content-type") ?? "")) {
    const remedy = "It may be a login page: use the raw file's URL, with credentials.";
    throw new FetchFailure(address, "the server sent an HTML page, not properties", false, remedy);
  }
  return { body, etag: headers.get("etag") ?? undefined };
}

async function fetchFollowing(
  address: string,
  previous: CachedBody | undefined,
  signal: AbortSignal,
): Promise<CachedBody> {
  let url = new URL(address);
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const route = directRoute(url);
    const options = {
      headers: headersFor(url, previous),
      signal,
      retry: 0,
      ignoreResponseError: true,
      ...route.options,
    };
    const bare = Object.assign(new URL(url), { username: "", password: "" });
    try {
      const response = await ofetch.raw(bare.href, { ...options, responseType: "stream", redirect: "manual" });
      const location = REDIRECTS.includes(response.status) ? response.headers.get("location") : null;
      if (response.status === NOT_MODIFIED && previous?.etag) return previous;
      if (location === null) return await acceptAnswer(address, response);
      url = redirected(address, url, location);
    } finally {
      route.close?.();
    }
  }
  throw new FetchFailure(address, "it redirects without end", false);
}

/** One GET, conditional on `previous`. The timeout covers the redirects and the body. */
export async function fetchOnce(
  address: string,
  previous: CachedBody | undefined,
  timeoutMs: number,
  stop?: AbortSignal,
): Promise<CachedBody> {
  if (!URL.canParse(address)) {
    throw new FetchFailure(
      address,
      "it is not a valid URL",
      false,
      "Check the address; percent-encode / # and ? in a password.",
    );
  }
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, timeoutMs);
  stop?.addEventListener("abort", abort);
  try {
    return await fetchFollowing(address, previous, request.signal);
  } catch (thrown) {
    if (thrown instanceof Refusal) throw thrown;
    if (request.signal.aborted) throw new FetchFailure(address, `it timed out after ${timeoutMs / 1000} s`, true);
    throw networkFailure(address, thrown);
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener("abort", abort);
    abort();
  }
}
