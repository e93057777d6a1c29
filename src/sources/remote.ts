import { Buffer } from "node:buffer";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { displayUrl } from "../diagnostics/secrets.ts";
import type { Environment } from "./host.ts";
import type { CachedBody } from "./url-cache.ts";

export interface RemotePolicy {
  offline: boolean;
  timeoutMs: number;
  /** For the daemon: try again after a passing failure, then fall back on the last good body. */
  resilient: boolean;
  env: Environment;
}

/** With both a body and a failure, the body is the last good one. */
export type UrlAnswer = { body: Uint8Array; failure?: Refusal } | { body?: undefined; failure: Refusal };

const RETRY_DELAYS_MS = [200, 800];

function sameAnswer(a: UrlAnswer | undefined, b: UrlAnswer): boolean {
  if (a?.failure?.message !== b.failure?.message) return false;
  return a?.body && b.body ? Buffer.compare(a.body, b.body) === 0 : a?.body === b.body;
}

/** The answers to a build's URLs. They outlive one resolution, so that saving a file never waits on the network. */
export class Remote {
  readonly #policy: RemotePolicy;
  readonly #answers = new Map<string, UrlAnswer>();
  readonly #latest = new Map<string, CachedBody>();
  readonly #unsaved = new Set<string>();
  readonly #closing = new AbortController();

  constructor(policy: RemotePolicy) {
    this.#policy = policy;
  }

  known(url: string): UrlAnswer | undefined {
    return this.#answers.get(url);
  }

  async load(url: string): Promise<void> {
    this.#answers.set(url, await this.#answer(url));
  }

  /** Asks again for these URLs and forgets all others. Returns whether any answer changed. */
  async refresh(urls: readonly string[]): Promise<boolean> {
    const before = new Map(this.#answers);
    for (const url of before.keys()) {
      if (urls.includes(url)) continue;
      this.#answers.delete(url);
      this.#latest.delete(url);
    }
    await Promise.all(urls.map((url) => this.load(url)));
    return urls.some((url) => !sameAnswer(before.get(url), this.#answers.get(url) as UrlAnswer));
  }

  /** Caches what was fetched. Called after a resolution succeeds, so that the cache holds only good bodies. */
  async save(): Promise<void> {
    for (const url of this.#unsaved) {
      const fetched = this.#latest.get(url);
      if (fetched) (await import("./url-cache.ts")).writeCached(url, fetched, this.#policy.env);
      this.#unsaved.delete(url);
    }
  }

  close(): void {
    this.#closing.abort();
  }

  async #answer(url: string): Promise<UrlAnswer> {
    const { offline, resilient, timeoutMs, env } = this.#policy;
    const usesCache = offline || resilient;
    const previous =
      this.#latest.get(url) ?? (usesCache ? (await import("./url-cache.ts")).readCached(url, env) : undefined);
    if (offline) {
      if (previous) return { body: previous.body };
      const remedy = "Run antenv compile once without --offline to fill the cache.";
      return { failure: new Refusal("fetch", `the URL ${displayUrl(url)} is not in the cache`, remedy) };
    }
    const { fetchOnce, FetchFailure } = await import("./http.ts");
    const { signal } = this.#closing;
    for (let attempt = 0; ; attempt++) {
      try {
        const fetched = await fetchOnce(url, previous, timeoutMs, signal);
        if (fetched !== previous) this.#unsaved.add(url);
        this.#latest.set(url, fetched);
        return { body: fetched.body };
      } catch (failure) {
        if (!(failure instanceof Refusal)) throw failure;
        const delay =
          resilient && failure instanceof FetchFailure && failure.passing ? RETRY_DELAYS_MS[attempt] : undefined;
        if (delay !== undefined) await new Promise((done) => setTimeout(done, signal.aborted ? 0 : delay));
        if (delay === undefined || signal.aborted) return previous ? { body: previous.body, failure } : { failure };
      }
    }
  }
}
