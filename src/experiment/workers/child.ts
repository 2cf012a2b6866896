// A process around a worker thread. Some ways to run out of memory, and any signal or crash, end
// the whole process that they happen in. Each child loads this file, so it imports little.
import { builtin } from "../../data/builtin.ts";
import { childCommand } from "./child_command.ts";
import type { Channel, PoolReply, PoolRequest } from "./protocol.ts";
import { callOf, type Launch, startThread } from "./thread.ts";

/** Gives nothing where a process is not permitted, or cannot be made to load modules as this does. */
export async function startChild(
  launch: Launch,
  onAnswer: (answer: PoolReply) => void,
): Promise<Channel | undefined> {
  const command = await childCommand(callOf("child", relay));
  if (command === undefined) return undefined;
  const [{ spawn }, process] = await Promise.all([builtin("child_process"), builtin("process")]);
  const child = spawn(process.execPath, command.args, {
    cwd: command.cwd,
    stdio: ["ignore", "inherit", "inherit", "ipc"],
    windowsHide: true,
  });
  const ended = new Promise<void>((resolve) => {
    child.on("error", () => child.pid === undefined && resolve());
    child.on("exit", () => resolve());
  });
  const send = (message: object) => void (child.connected && child.send(message, () => {}));
  const isReady = await Promise.race([
    new Promise((resolve) => child.once("message", () => resolve(true))),
    ended,
  ]);
  if (!isReady) return undefined;
  send({ ...launch, cwd: process.cwd() });

  let isStopped = false;
  child.on("message", (answers) => (answers as PoolReply[]).forEach(onAnswer));
  ended.then(() => {
    if (isStopped) return;
    const { signalCode: signal, exitCode: code } = child;
    const death = {
      reason: signal ? `it got the signal ${signal}` : `it exited with code ${code}`,
      isSudden: /^SIG(ABRT|TRAP|ILL|KILL)$/.test(signal ?? "") || code === 134,
      // On Windows, a process that is killed exits with 1, or with -1 from PowerShell.
      isFromOutside: signal
        ? /^SIG(KILL|TERM|QUIT|USR.)$/.test(signal)
        : [1, 2 ** 32 - 1].includes(code!),
    };
    // A signal to the whole group is for the program to act on, and is no failure of the model.
    setTimeout(onAnswer, signal === "SIGTERM" ? 200 : 0, { death });
  });
  return {
    send,
    stop() {
      isStopped = true;
      child.kill("SIGKILL");
      return ended;
    },
  };
}

/** The child's main thread. It stays free, so that it can end the child when the parent has gone. */
export async function relay(): Promise<void> {
  const process = await builtin("process");
  const end = () => process.kill(process.pid, "SIGKILL");
  process.on("disconnect", end);
  // Deno tells of no disconnection if the parent died with a message unread.
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && end(), 500);
  // A terminal signals the children too, but the parent decides what that means.
  for (const name of ["SIGINT", "SIGHUP"]) process.on(name, () => {});

  const answers: PoolReply[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  function flush() {
    clearTimeout(timer);
    timer = undefined;
    process.send!(answers.splice(0), (error: unknown) => void (error && end()));
  }
  function onAnswer(answer: PoolReply) {
    answers.push(answer);
    if ("done" in answer || "death" in answer) flush();
    else timer ??= setTimeout(flush);
  }
  let thread: Promise<Channel> | undefined;
  process.on("message", async (message: PoolRequest | Launch & { cwd: string }) => {
    if (!("cwd" in message)) return (await thread!).send(message);
    process.chdir(message.cwd);
    thread = startThread(message, onAnswer);
  });
  flush();
}
