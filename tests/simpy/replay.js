// Runs a model from generate.py on Tickless, and gives its trace in the same words.
import { Container, Environment, Interrupt, Resource, Store } from "@tickless/sim";

class Failure extends Error {}

export function traceOf(model, options) {
  const env = new Environment(options);
  const resources = model.resources.map(({ kind, capacity }) =>
    new Resource(env, { capacity, preemptive: kind === "preemptive" })
  );
  const stores = model.stores.map(({ kind, capacity }) =>
    new Store(env, {
      capacity: capacity ?? Infinity,
      order: kind === "priority" ? (a, b) => a - b : "fifo",
    })
  );
  const containers = model.containers.map((options) => new Container(env, options));
  const events = Array.from({ length: model.events }, () => env.event());
  const processes = new Map();
  const trace = [];
  const log = (me, text) => trace.push(`${env.now} p${me} ${text}`);

  function* perform(me, [op, a, b, c, d]) {
    const other = (index) => index === me ? undefined : processes.get(index);
    switch (op) {
      case "wait":
        yield env.timeout(a);
        break;
      case "use":
      case "renege": {
        const resource = resources[a];
        using request = resource.request({ priority: b });
        if (op === "use") yield request;
        else if (!(yield env.anyOf([request, env.timeout(d)])).has(request)) return "gave up";
        log(me, `holds ${a} count ${resource.count} queue ${resource.queueLength}`);
        for (const inner of c) log(me, `${inner[0]} ${yield* perform(me, inner)}`);
        break;
      }
      case "put":
        yield stores[a].put(b);
        break;
      case "post":
        stores[a].put(b);
        break;
      case "get":
        return yield* stores[a].get(b ? { filter: (item) => item % b === 0 } : undefined);
      case "fill":
      case "draw":
        yield op === "fill" ? containers[a].put(b) : containers[a].get(b);
        return containers[a].level;
      case "signal":
        if (events[a].state === "idle") events[a].succeed(me);
        break;
      case "fail":
        if (events[a].state === "idle") events[a].fail(new Failure(`${me}`));
        break;
      case "await":
        return yield events[a];
      case "all":
      case "any": {
        const operands = a.map(([kind, n]) =>
          kind === "timeout"
            ? env.timeout(n)
            : kind === "event"
            ? events[n]
            : other(n) ?? env.timeout(1)
        );
        if (op === "all") return (yield env.allOf(operands)).map(() => 1).join("");
        const result = yield env.anyOf(operands);
        return operands.map((operand) => +result.has(operand)).join("");
      }
      case "spawn":
        start(a);
        break;
      case "throw":
        throw new Failure(`${me}`);
      case "join":
        if (other(a)) return yield other(a);
        break;
      case "interrupt":
        other(a)?.interrupt(me);
    }
    return "-";
  }

  function* body(me) {
    log(me, "start");
    for (const step of model.processes[me]) {
      try {
        log(me, `${step[0]} ${yield* perform(me, step)}`);
      } catch (error) {
        if (error instanceof Interrupt) {
          const { cause } = error;
          log(
            me,
            typeof cause === "number"
              ? `interrupted by ${cause}`
              : `preempted since ${cause.usageSince}`,
          );
        } else if (error instanceof Failure && step[0] !== "throw") {
          log(me, `caught ${error.message}`);
        } else throw error;
      }
    }
    return me;
  }

  function start(index) {
    if (!processes.has(index)) processes.set(index, env.process(body(index)));
  }

  model.start.forEach(start);
  try {
    env.run(model.until ?? undefined);
    trace.push(`${env.now} end`);
  } catch (error) {
    trace.push(`${env.now} crash ${error instanceof Failure ? error.message : error}`);
  }
  return trace;
}
