import { start, until } from "../cli/command.js";

export function freePort() {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  listener.close();
  return listener.addr.port;
}

/** A redis-server of its own on loopback, with its data in `folder`. */
export async function redisServer(folder, port, ...settings) {
  const server = start([
    ...["redis-server", "--bind", "127.0.0.1", "--port", String(port)],
    ...["--dir", folder, "--save", "", "--appendonly", "yes", ...settings],
  ]);
  await Promise.race([server, until(() => server.output.stdout.includes("Ready to accept"))]);
  return { kill: () => (server.kill("SIGKILL"), server) };
}
