import { Buffer } from "node:buffer";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { displayUrl } from "../diagnostics/secrets.ts";
import { sleep } from "../system/sleep.ts";
import type { Environment } from "../system/variables.ts";
import { CacheEntry } from "./cache.ts";
import type { CachedBody } from "./http.ts";

export interface UrlPolicy {
  timeoutMs: number;
  /** For the daemon: try again after a passing failure, then fall back on the last good body. */
  isResilient: boolean;
  env: Environment;
}

/** With both a body and a failure, the body is the last good one. */
export type UrlAnswer = { body: Uint8Array; failure?: Refusal } | { body?: undefined; failure: Refusal };

export interface UrlAccess {
  known(url: string): UrlAnswer | undefined;
  load(url: string): Promise<void>;
}

const RETRY_DELAYS_MS = [200, 800];

function sameAnswer(a: UrlAnswer | undefined, b: UrlAnswer): boolean {
  if (a?.failure?.message !== b.failure?.message) return false;
  return a?.body && b.body ? Buffer.compare(a.body, b.body) === 0 : a?.body === b.body;
}

/** The answers to a build's URLs. They outlive one resolution, so that saving a file never waits on the network. */
export class UrlLoader {
  readonly #policy: UrlPolicy;
  readonly #answers = new Map<string, UrlAnswer>();
  readonly #offlineAnswers = new Map<string, UrlAnswer>();
  readonly #latest = new Map<string, CachedBody>();
  readonly #unsaved = new Set<string>();
  readonly #closing = new AbortController();

  constructor(policy: UrlPolicy) {
    this.#policy = policy;
  }

  /** The way to URLs for one build, which may ask to stay offline. */
  access(offline: boolean): UrlAccess {
    const answers = offline ? this.#offlineAnswers : this.#answers;
    return {
      known: (url) => answers.get(url),
      load: async (url) => void answers.set(url, offline ? this.#fromCache(url) : await this.#fromServer(url, false)),
    };
  }

  /** Asks again for these URLs and forgets all others. Returns those whose answer changed. */
  async refresh(wanted: readonly string[], isConditional: boolean): Promise<string[]> {
    const before = new Map(this.#answers);
    const urls = [...new Set(wanted)].filter((url) => before.has(url));
    for (const url of before.keys()) {
      if (urls.includes(url)) continue;
      this.#answers.delete(url);
      this.#latest.delete(url);
    }
    await Promise.all(urls.map(async (url) => this.#answers.set(url, await this.#fromServer(url, isConditional))));
    return urls.filter((url) => !sameAnswer(before.get(url), this.#answers.get(url) as UrlAnswer));
  }

  /** Caches what was fetched. Called after a resolution succeeds, so that the cache holds only good bodies. */
  save(urls: readonly string[]): void {
    for (const url of urls) {
      const fetched = this.#unsaved.delete(url) && this.#latest.get(url);
      if (fetched) this.#entry(url).write({ etag: fetched.etag, body: Buffer.from(fetched.body).toString("base64") });
    }
  }

  close(): void {
    this.#closing.abort();
  }

  #entry(url: string): CacheEntry<{ body: string; etag: string | undefined }> {
    return new CacheEntry(url, this.#policy.env);
  }

  #cached(url: string): CachedBody | undefined {
    const { body, etag } = this.#entry(url).read() ?? {};
    return typeof body === "string" ? { body: Buffer.from(body, "base64"), etag } : undefined;
  }

  #fromCache(url: string): UrlAnswer {
    const message = `the URL ${displayUrl(url)} is not in the cache`;
    const remedy = "Run antenv compile once without --offline to fill the cache.";
    return this.#cached(url) ?? { failure: new Refusal("fetch", message, remedy) };
  }

  async #fromServer(url: string, isConditional: boolean): Promise<UrlAnswer> {
    const { isResilient, timeoutMs } = this.#policy;
    const previous = this.#latest.get(url) ?? (isResilient ? this.#cached(url) : undefined);
    const { fetchOnce, FetchFailure } = await import("./http.ts");
    const { signal } = this.#closing;
    for (let attempt = 0; ; attempt++) {
      try {
        const fetched = await fetchOnce(url, isConditional ? previous : undefined, timeoutMs, signal);
        if (fetched !== previous) this.#unsaved.add(url);
        this.#latest.set(url, fetched);
        return { body: fetched.body };
      } catch (failure) {
        if (!(failure instanceof Refusal)) throw failure;
        const delay =
          isResilient && failure instanceof FetchFailure && failure.passing ? RETRY_DELAYS_MS[attempt] : undefined;
        if (delay !== undefined) await sleep(signal.aborted ? 0 : delay);
        if (delay === undefined || signal.aborted) return previous ? { body: previous.body, failure } : { failure };
      }
    }
  }
}
