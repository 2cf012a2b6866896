// Serves the demo on this machine only. Usage: deno task demo [PORT]
import { fileURLToPath } from "node:url";

/** A module and all that it imports, as one script for a browser. */
export async function bundle(entry: URL): Promise<string> {
  const { success, stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["bundle", "--quiet", "--platform=browser", "--external=node:*", fileURLToPath(entry)],
    stderr: "inherit",
  }).output();
  if (!success) throw new Error(`Cannot bundle ${entry}`);
  return new TextDecoder().decode(stdout);
}

export async function serveDemo(port: number): Promise<Deno.HttpServer<Deno.NetAddr>> {
  const read = (name: string) => Deno.readTextFile(new URL(name, import.meta.url));
  const files = new Map([
    ["/", [await read("index.html"), "text/html"]],
    ["/style.css", [await read("style.css"), "text/css"]],
    ["/main.js", [await bundle(new URL("main.ts", import.meta.url)), "text/javascript"]],
  ]);
  return Deno.serve({
    hostname: "127.0.0.1",
    port,
    onListen: ({ port }) => console.log(`The demo is at http://127.0.0.1:${port}/`),
  }, (request) => {
    const [body, type] = files.get(new URL(request.url).pathname) ?? [];
    if (body === undefined) return new Response("Not found", { status: 404 });
    return new Response(body, { headers: { "content-type": `${type}; charset=utf-8` } });
  });
}

if (import.meta.main) {
  await serveDemo(Number(Deno.args[0] ?? 8000)).catch((error) => {
    if (!(error instanceof Deno.errors.AddrInUse)) throw error;
    return serveDemo(0);
  });
}
