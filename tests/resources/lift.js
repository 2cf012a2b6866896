import { Facility } from "@tickless/sim";

/** The manual's lift. `alter` gives rules in place of its own, and is passed the lift. */
export class Lift extends Facility {
  load = 0;
  limit = 600;

  constructor(env, options, alter = () => ({})) {
    super(env, "lift", options);
    this.door = this.claimQueue({
      role: "request",
      fits: (kg) => this.load + kg <= this.limit,
      take: (kg) => void (this.load += kg),
      giveBack: (kg) => void (this.load -= kg),
      ...alter(this),
    });
  }

  enter(kg, options) {
    return this.door.claim(kg, options);
  }

  setLimit(kg) {
    this.limit = kg;
    this.stateChanged();
  }

  readState() {
    return { inUse: this.load, capacity: this.limit };
  }

  *ride(env, kg, time, options) {
    const request = this.enter(kg, options);
    try {
      yield request;
      yield env.timeout(time);
    } finally {
      request.release();
    }
  }
}
