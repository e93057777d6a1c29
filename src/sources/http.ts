// One HTTP request for a property file, with failures worded so that they never quote a password.

import { Buffer } from "node:buffer";
import { ofetch } from "ofetch";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { enforce } from "../diagnostics/limits.ts";
import { displayUrl } from "../diagnostics/secrets.ts";
import { errorCode } from "../system/system-errors.ts";
import type { CachedBody } from "./url-cache.ts";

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
function networkCause(thrown: unknown): string {
  let clues = "";
  for (let cause = thrown; cause instanceof Error; cause = cause.cause)
    clues += ` ${errorCode(cause)} ${cause.name} ${cause.message.replace(/\w+:\/\/\S+/g, "")}`;
  if (/NotCapable/.test(clues)) return "Deno was started without --allow-net";
  if (/refused/i.test(clues)) return "the connection was refused";
  if (/ENOTFOUND|EAI_AGAIN|dns error/i.test(clues)) return "the host was not found";
  if (/cert|tls|ssl/i.test(clues)) return "its TLS certificate or handshake was not accepted";
  return /redirect/i.test(clues) ? "it redirects without end" : "the connection broke off";
}

function headersFor(url: URL, previous: CachedBody | undefined): Headers {
  const headers = new Headers({ accept: "*/*" });
  if (url.username || url.password) {
    const bytes = `${url.username}:${url.password}`.replace(/%([0-9a-f]{2})/gi, (_, hex) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    );
    headers.set("authorization", `Basic ${btoa(bytes)}`);
  }
  if (previous?.etag) headers.set("if-none-match", previous.etag);
  if (previous?.lastModified) headers.set("if-modified-since", previous.lastModified);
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

async function bodyOf(stream: ReadableStream<Uint8Array> | null, address: string): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream ?? []) {
    size += chunk.length;
    enforce("response size", size, `the answer from ${displayUrl(address)}`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** One GET, conditional on `previous`. The timeout covers the body. */
export async function fetchOnce(
  address: string,
  previous: CachedBody | undefined,
  timeoutMs: number,
  stop?: AbortSignal,
): Promise<CachedBody> {
  if (!URL.canParse(address))
    throw new FetchFailure(
      address,
      "it is not a valid URL",
      false,
      "Check the address; percent-encode / # and ? in a password.",
    );
  const url = new URL(address);
  const headers = headersFor(url, previous);
  url.username = "";
  url.password = "";
  const route = directRoute(url);
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, timeoutMs);
  stop?.addEventListener("abort", abort);
  try {
    const options = {
      headers,
      signal: request.signal,
      responseType: "stream",
      retry: 0,
      ignoreResponseError: true,
    } as const;
    const response = await ofetch.raw(url.href, { ...options, ...route.options });
    if (response.status === 304 && previous) return previous;
    if (!response.ok) {
      const remedy = [401, 403].includes(response.status)
        ? "Put the credentials in the URL: https://user:password@host/…"
        : undefined;
      throw new FetchFailure(
        address,
        `the server answered HTTP ${response.status}`,
        response.status >= 500 || [408, 429].includes(response.status),
        remedy,
      );
    }
    const body = await bodyOf(response.body, address);
    if (isHtml(body, response.headers.get("content-type") ?? "")) {
      throw new FetchFailure(
        address,
        "the server sent an HTML page, not properties",
        false,
        "It may be a login page: use the raw file's URL, with credentials.",
      );
    }
    const lastModified = response.headers.get("last-modified") ?? undefined;
    return { body, etag: response.headers.get("etag") ?? undefined, lastModified };
  } catch (thrown) {
    if (thrown instanceof Refusal) throw thrown;
    throw new FetchFailure(
      address,
      request.signal.aborted ? `it timed out after ${timeoutMs / 1000} s` : networkCause(thrown),
      true,
    );
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener("abort", abort);
    abort();
    route.close?.();
  }
}
