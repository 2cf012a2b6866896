import { invalid } from "../checks/arguments.ts";
import { isTicklessError } from "../checks/errors.ts";
import { sourceLine } from "../checks/warner.ts";
import { Environment } from "../kernel/environment.ts";
import type { Event } from "../kernel/event.ts";
import { Interrupt } from "../kernel/interrupt.ts";
import { Random } from "../random/random.ts";
import type { Claim } from "../resources/claim.ts";
import type { Facility, FacilityState } from "../resources/facility.ts";
import { type Change, type ClaimView, isClaim } from "../resources/monitor.ts";
import type { Counterexample } from "./shrink.ts";

/** One process. To `lose` is to make a claim in a race that something else has won already. */
export interface Visit {
  id: number;
  type: "wait" | "race" | "interrupt" | "lose" | "change";
  time: number;
  patience: number;
  stay: number;
  seed: number;
}

/** The user's functions, and who hears of grants. */
export interface FacilityUnderTest<F> {
  factory(env: Environment): F;
  claim(facility: F, random: Random): Claim;
  change?(facility: F, random: Random): void;
  onGrant(): void;
}

const REVERSE = "giveBack must reverse all that take did";
const TELL = "call stateChanged() after each change that no claim made";

/** Plays the visits, and then again without the lost races, which must make no difference. */
export function findFault<F extends Facility>(
  subject: FacilityUnderTest<F>,
  visits: Visit[],
): Counterexample<Visit> | undefined {
  const all = new FacilityTrial(subject, visits, true);
  if (all.problem !== undefined) return { operations: visits, ...all, problem: all.problem };
  if (all.wasKept) return undefined;
  const { history, problem } = new FacilityTrial(subject, visits, false);
  const at = all.history.findIndex((line, index) => line !== history[index]);
  if (at < 0 || problem !== undefined) return undefined;
  return {
    operations: visits,
    calls: all.calls,
    problem: `a lost race left a trace. With it, ${all.history[at]}; without it, ` +
      `${history[at] ?? "nothing more happened"}; ${REVERSE}, and fits must change nothing`,
  };
}

class FacilityTrial<F extends Facility> {
  readonly calls: string[] = [];
  /** What a model could have seen, but for the lost races. */
  readonly history: string[] = [];
  problem: string | undefined;
  /** Whether a claim that should have lost won, as it could not be undone. */
  wasKept = false;
  readonly #env = new Environment();
  readonly #subject: FacilityUnderTest<F>;
  readonly #facility: F;
  /** What its readers were last told, and when. */
  #told: FacilityState & { time: number };
  /** Whether all that happened was requests and their releases. */
  #isReversible = true;
  #misuse: Error | undefined;

  constructor(subject: FacilityUnderTest<F>, visits: Visit[], withLosers: boolean) {
    const env = this.#env;
    this.#subject = subject;
    const facility = this.#facility = subject.factory(env);
    if (facility?._monitor?.engine !== env._engine) {
      const expected = "a Facility that it made with the env that it was given";
      throw invalid("check facility", "what factory gave", facility, expected);
    }
    const first = this.#told = { ...facility._monitor.readState(), time: 0 };
    facility._monitor.listen((change, claim) => this.#hear(change, claim));
    const closing = (visits.at(-1)?.time ?? 0) + 30;
    const end = closing + Math.max(...visits.map(({ stay }) => stay), 0) + 1;
    for (const visit of visits) {
      if (withLosers || visit.type !== "lose") env.process(this.#visit(visit, closing));
    }
    try {
      for (let time = 0.25; time < end && this.problem === undefined; time += 0.5) {
        env.run(time);
        this.#inspect();
      }
    } catch (error) {
      if (this.#misuse !== undefined) throw this.#misuse;
      const where = error instanceof Error && !isTicklessError(error) && sourceLine(error);
      this.problem ??= `it threw ${error}${where ? `, at ${where}` : ""}`;
    }
    if (this.#isReversible && !isClose(this.#told.inUse, first.inUse)) {
      this.problem ??= `with every request released, inUse is ${this.#told.inUse}, where it ` +
        `began at ${first.inUse}; ${REVERSE}`;
    }
  }

  *#visit(visit: Visit, closing: number): Generator<Event, void> {
    const [env, { type, time, patience }] = [this.#env, visit];
    if (type === "lose") return yield* this.#lose(visit);
    yield env.timeout(time);
    if (type === "change") {
      this.#say(visit, "makes a change");
      this.#isReversible = false;
      return this.#subject.change!(this.#facility, new Random(visit.seed));
    }
    const claim = this.#claim(visit);
    const deadline = env.timeout(type === "wait" ? closing - time : patience);
    const self = env.activeProcess!;
    if (type === "interrupt") deadline.addCallback(() => self.isAlive && self.interrupt());
    try {
      if (type === "interrupt") yield claim;
      else if ((yield* env.firstOf({ claim, deadline })).key !== "claim") {
        return void this.#say(visit, "gives up");
      }
      this.history.push(this.#say(visit, "is served"));
      yield env.timeout(visit.stay);
    } catch (error) {
      if (!(error instanceof Interrupt)) throw error;
      this.#say(visit, "is interrupted");
    } finally {
      const holds = claim.holds(this.#facility);
      claim[Symbol.dispose]();
      if (holds) this.#say(visit, "releases");
    }
  }

  /** At a time of its own, so that it cannot change the order of other events. */
  *#lose(visit: Visit): Generator<Event, void> {
    const winner = this.#env.timeout(visit.time + 0.5);
    yield winner;
    const before = this.#read();
    const claim = this.#claim(visit);
    const race = this.#env.firstOf({ winner, claim });
    // Before any timer of the facility's own can act.
    const { inUse } = this.#read();
    const { key } = yield* race;
    this.#say(visit, key === "claim" ? "is served" : "loses a race");
    claim[Symbol.dispose]();
    this.wasKept ||= key === "claim";
    if (this.wasKept || isClose(inUse, before.inUse)) return;
    this.problem ??= `a lost race left inUse at ${inUse}, where it was ` +
      `${before.inUse}; ${REVERSE}`;
  }

  #claim(visit: Visit): ClaimView {
    const claim = this.#subject.claim(this.#facility, new Random(visit.seed));
    if (!isClaim(claim)) {
      const expected = "a claim from one of the facility's queues";
      throw this.#misuse = invalid("check facility", "what claim gave", claim, expected);
    }
    this.#say(visit, `asks for ${claim._describe()}`);
    return claim;
  }

  #hear(change: Change, claim: ClaimView | null): void {
    const [before, state] = [this.#expected(), this.#read()];
    this.#told = { ...state, time: this.#env.now };
    if (change === "state" || state.rate || change === "grant" && claim!.role !== "request") {
      this.#isReversible = false;
    }
    if (change === "grant") this.#subject.onGrant();
    const most = Math.max(state.capacity, before);
    if (state.inUse < 0 && !isClose(state.inUse, 0)) {
      this.problem ??= `inUse fell to ${state.inUse}; see what fits allows, and what giveBack does`;
    } else if (change === "grant" && state.inUse > most && !isClose(state.inUse, most)) {
      this.problem ??= `a grant took inUse to ${state.inUse}, above the capacity of ` +
        `${state.capacity}; fits must refuse such a claim`;
    }
  }

  /** Between instants. */
  #inspect(): void {
    const [{ now }, facility] = [this.#env, this.#facility];
    const { inUse, capacity } = this.#read();
    if (!isClose(inUse, this.#expected()) || capacity !== this.#told.capacity) {
      this.problem ??=
        `by time ${now} its state had changed unannounced; ${TELL}, and change nothing in fits`;
    }
    const { core } = facility._monitor;
    const waiting = core.waits(new Map()).length;
    core.retryNow();
    if (core.waits(new Map()).length < waiting) {
      this.problem ??= `at time ${now} a claim that fits was left waiting; ${TELL}`;
    }
    this.history.push(`at time ${now}: inUse was ${tidy(inUse)}, and ${waiting} waited`);
  }

  #read(): FacilityState {
    return this.#facility._monitor.readState();
  }

  #expected(): number {
    const { inUse, rate = 0, time } = this.#told;
    return inUse + rate * (this.#env.now - time);
  }

  #say({ id }: Visit, what: string): string {
    const line = `at time ${tidy(this.#env.now)}: #${id} ${what}`;
    if (this.problem === undefined) this.calls.push(`${line} (inUse ${tidy(this.#read().inUse)})`);
    return line;
  }
}

/** Adding an amount and taking it off again may round. */
function isClose(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b), 1);
}

function tidy(value: number): number {
  return Math.abs(value) < 1e-9 ? 0 : Number(value.toPrecision(9));
}
