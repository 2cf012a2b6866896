// Parallel DEVS: a traffic light, and a policeman who interrupts it to direct the traffic by hand.
import { Atomic, Coupled, Simulator } from "@tickless/sim/devs";

type Order = "manual" | "automatic";
const SECONDS = { red: 60, green: 50, yellow: 10, off: Infinity };
const NEXT = { red: "green", green: "yellow", yellow: "red", off: "off" } as const;

class TrafficLight extends Atomic {
  readonly orders = this.inPort<Order>("orders");
  colour: keyof typeof SECONDS = "red";

  override timeAdvance() {
    return SECONDS[this.colour];
  }
  override internal() {
    this.colour = NEXT[this.colour];
  }
  override external() {
    this.colour = this.orders.messages.at(-1) === "manual" ? "off" : "red";
  }
}

class Policeman extends Atomic {
  readonly orders = this.outPort<Order>("orders");
  working = false;

  override timeAdvance() {
    return this.working ? 100 : 200;
  }
  override output() {
    this.orders.send(this.working ? "automatic" : "manual");
  }
  override internal() {
    this.working = !this.working;
  }
}

const crossing = new Coupled("crossing");
const light = crossing.add(new TrafficLight("light"));
crossing.connect(crossing.add(new Policeman("policeman")).orders, light.orders);

const simulator = new Simulator(crossing);
while (simulator.now < 360 && simulator.step()) console.log(simulator.now, light.colour);
