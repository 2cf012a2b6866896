// The M/M/1 queue without processes: plain functions that schedule each other.
import { Random, Simulation, Tally } from "@tickless/sim";

class SingleServer extends Simulation {
  readonly wait = new Tally();
  /** When each customer arrived. The first is being served. */
  readonly #line: number[] = [];
  readonly #gap = new Random(1).stream("arrivals").exponential({ rate: 0.5 });
  readonly #service = new Random(1).stream("service").exponential({ rate: 1 });

  override start(): void {
    this.every(this.#gap, () => {
      if (this.#line.push(this.now) === 1) this.#serve();
    });
  }

  #serve(): void {
    this.wait.record(this.now - this.#line[0]);
    this.after(this.#service(), () => {
      this.#line.shift();
      if (this.#line.length > 0) this.#serve();
    });
  }
}

const model = new SingleServer();
model.run(() => {
  if (model.wait.count === 500_000) model.stop();
});
console.log(`Mean wait ${model.wait.mean?.toFixed(3)}; theory says 1.000`);
