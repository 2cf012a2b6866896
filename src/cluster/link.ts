import { TicklessError, TicklessTypeError } from "../checks/errors.ts";
import { type ClusterOptions, noticeOf } from "./options.ts";
import { loadPackages, type Packages, type Redis } from "./packages.ts";

export const PREFIX = "tickless";
/** How long, in seconds, Redis keeps the outcomes of an unfinished run, and of a finished one. */
export const KEEP_UNFINISHED = 7 * 24 * 3600;
export const KEEP_FINISHED = 600;
/** A worker that has not announced itself for this many seconds is taken to be gone. */
const PRESENCE = 10;
const WORKERS = `${PREFIX}:workers`;
const CONNECT_MS = 5000;

/** The connections of one run or worker, and the keys of one version of a model. */
export class Link {
  /** The address without its password, for messages. */
  readonly address: string;
  readonly notice: (message: string) => void;
  readonly redis: Redis;
  #closed = false;

  private constructor(
    readonly model: string,
    readonly packages: Packages,
    options: ClusterOptions,
  ) {
    const url = parseUrl(options.redis);
    this.address = `${url.protocol}//${url.host}`;
    this.notice = noticeOf(options);
    this.redis = new packages.Redis(url.href, {
      lazyConnect: true,
      // Commands wait while Redis restarts, as BullMQ demands for its workers.
      maxRetriesPerRequest: null,
      retryStrategy: () => 500,
    });
  }

  static async open(model: string, options: ClusterOptions): Promise<Link> {
    const link = new Link(model, await loadPackages(), options);
    const { redis } = link;
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      await new Promise((resolve, reject) => {
        timer = setTimeout(
          () => reject(new TicklessError("it did not answer in 5 seconds")),
          CONNECT_MS,
        );
        redis.on("error", reject);
        redis.connect().then(() => redis.ping()).then(
          resolve,
          (error) => setTimeout(reject, 50, error),
        );
      });
    } catch (error) {
      link.close();
      // The error itself holds the command that failed, which can hold the password.
      const { message, code } = error as { message: string; code?: string };
      const hasEscape = /%.*@/.test(options.redis) && /WRONGPASS/.test(message);
      throw new TicklessError(
        `Cannot connect to Redis at ${link.address}: ${message || code}. Check that it runs, ` +
          `and the URL and password${hasEscape ? ". Write a % of the password itself as %25" : ""}`,
      );
    } finally {
      clearTimeout(timer);
    }
    link.#reportOutages();
    return link;
  }

  get closed(): boolean {
    return this.#closed;
  }

  /** The outcomes of a run, the heartbeat of a job, or the mark of an abandoned job. */
  keyOf(kind: "outcomes" | "pulse" | "abandoned" | "log", id: string): string {
    return `${PREFIX}:${this.model}:${kind}-${id}`;
  }

  async announce(worker: string, threads: number, present: boolean): Promise<void> {
    const member = `${this.model} ${threads} ${worker}`;
    const now = await this.#time();
    await this.redis.multi().zadd(WORKERS, present ? now + PRESENCE : 0, member)
      .zremrangebyscore(WORKERS, 0, now).expire(WORKERS, PRESENCE).exec();
  }

  /** The threads that run this model, and how many workers run something else. */
  async census(): Promise<{ threads: number; strangers: number }> {
    const census = { threads: 0, strangers: 0 };
    for (const member of await this.redis.zrangebyscore(WORKERS, await this.#time(), "+inf")) {
      const [model, threads] = member.split(" ");
      if (model === this.model) census.threads += Number(threads);
      else census.strangers++;
    }
    return census;
  }

  /** BullMQ keeps these keys for ever, and makes them again when it needs them. */
  async expireQueue(): Promise<void> {
    for (const key of ["meta", "events", "id", "marker"]) {
      await this.redis.expire(`${PREFIX}:${this.model}:${key}`, KEEP_FINISHED);
    }
  }

  /** Tidies up, if Redis answers soon, and disconnects. */
  async leave(tidy: () => Promise<unknown>): Promise<void> {
    this.#closed = true;
    await briefly(tidy().then(() => this.expireQueue()));
    this.close();
  }

  close(): void {
    this.#closed = true;
    this.redis.disconnect();
  }

  /** The server's clock, since those of the machines may differ. */
  async #time(): Promise<number> {
    return Number((await this.redis.time())[0]);
  }

  #reportOutages(): void {
    let lost = false;
    this.redis.on("close", () => {
      if (!lost && !this.#closed) this.notice(`Lost Redis at ${this.address}; waiting for it`);
      lost = true;
    });
    this.redis.on("ready", () => {
      if (lost) this.notice("Redis is back");
      lost = false;
    });
  }
}

/** Waits for what only tidies up, unless it fails or Redis is slow. */
export async function briefly(tidying: Promise<unknown>): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const patience = new Promise((resolve) => timer = setTimeout(resolve, 2000));
  await Promise.race([tidying.catch(() => {}), patience]);
  clearTimeout(timer);
}

function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (
    url === undefined || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname) ||
    // A ? or # in a password ends the host early.
    (url.username + url.password === "" && /^(#|\?[^=]*@)/.test(url.search + url.hash) &&
      text.includes("@"))
  ) {
    throw new TicklessTypeError(
      "Cannot connect to Redis: the URL is not of the form redis://HOST:PORT or rediss://HOST:PORT. " +
        "In a password, write special characters as %XX",
    );
  }
  // A % that begins no escape can only stand for itself, and then so do the others.
  const [, user = "", password = ""] = /^[^/]*\/\/([^:]*)(?::(.*))?@/s.exec(text) ?? [];
  for (const [part, given] of [["username", user], ["password", password]] as const) {
    try {
      decodeURIComponent(url[part]);
    } catch {
      url[part] = encodeURIComponent(given);
    }
  }
  return url;
}
