import { statSync } from "node:fs";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { TicklessError } from "../checks/errors.ts";
import { buildPage, type Built } from "./build/build_page.ts";
import { errorDocument } from "./build/document.ts";

const [LOOPBACK, USUAL_PORT] = ["127.0.0.1", 8000];
const LOOK_EVERY = 500;

/** The page, built again whenever one of its files has changed. */
class LivePage {
  #stamps: Map<string, string> | undefined;
  #latest = Promise.resolve({ html: "", edition: "" });

  constructor(readonly model: string, readonly onBuilt: (built: Built | Error) => void) {}

  current(): Promise<{ html: string; edition: string }> {
    return this.#latest = this.#latest.then((page) => this.#isStale() ? this.#build() : page);
  }

  #isStale(): boolean {
    return !this.#stamps || [...this.#stamps].some(([path, stamp]) => stampOf(path) !== stamp);
  }

  async #build() {
    const stamps = this.#stamps = new Map([[this.model, stampOf(this.model)]]);
    const onInput = (path: string) => stamps.has(path) || stamps.set(path, stampOf(path));
    const edition = `"${Date.now()}"`;
    const built = await buildPage(this.model, { onInput, edition }).catch((error: Error) => error);
    this.onBuilt(built);
    const html = built instanceof Error ? errorDocument(built.message, edition) : built.html;
    return { html, edition };
  }
}

function stampOf(path: string): string {
  try {
    const { mtimeMs, ctimeMs, size, ino } = statSync(path);
    return [mtimeMs, ctimeMs, size, ino].join();
  } catch {
    return "missing";
  }
}

/** Serves a model's page, and nothing else, to this machine alone. */
export async function serveApp(
  model: string,
  port: number | undefined,
  onBuilt: (built: Built | Error) => void,
): Promise<{ url: string; close(): void }> {
  const page = new LivePage(model, onBuilt);
  const server = createServer(async (request, response) => {
    const [status, reason] = refusalOf(request) ?? [200];
    const { html = reason, edition } = reason ? {} : await page.current();
    response.writeHead(status, {
      "content-type": `text/${reason ? "plain" : "html"}; charset=utf-8`,
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
      "cross-origin-resource-policy": "same-origin",
      "content-security-policy": "frame-ancestors 'none'",
      ...edition && { etag: edition },
    }).end(request.method === "HEAD" ? undefined : html);
  });
  await listen(server, port ?? USUAL_PORT)
    .catch((error) => port === undefined ? listen(server, 0) : Promise.reject(error));
  await page.current();
  const timer = setInterval(() => page.current(), LOOK_EVERY);
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close() {
      clearInterval(timer);
      server.close();
    },
  };
}

function refusalOf({ headers, method, url = "" }: IncomingMessage): [number, string] | undefined {
  // Another site can point a name of its own at this address, and then read what comes back.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? "")) {
    return [403, "This page is served only to 127.0.0.1 and localhost"];
  }
  if (url.split("?")[0] !== "/") return [404, "There is only the page, at /"];
  if (method !== "GET" && method !== "HEAD") return [405, "The page can only be read"];
}

function listen(server: Server, port: number): Promise<void> {
  return new Promise((resolve, reject) => {
    server.once("error", ({ code, message }: NodeJS.ErrnoException) => {
      const why = code === "EADDRINUSE" ? "it is in use" : message;
      reject(new TicklessError(`Cannot serve on port ${port}: ${why}, so give another --port`));
    }).listen(port, LOOPBACK, resolve);
  });
}
