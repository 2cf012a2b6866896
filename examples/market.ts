// Traders share one queue through the mixin, wake at Poisson times, and quote around their value.
import { EventQueue, Random, Tally, withEvents } from "@tickless/sim";

/** Keeps the best quote on each side, and trades at the older price when two cross. */
class Exchange {
  readonly prices = new Tally();
  readonly #best = { buy: -Infinity, sell: Infinity };

  quote(side: "buy" | "sell", price: number): void {
    const best = this.#best;
    best[side] = side === "buy" ? Math.max(best.buy, price) : Math.min(best.sell, price);
    if (best.buy < best.sell) return;
    this.prices.record(side === "buy" ? best.sell : best.buy);
    [best.buy, best.sell] = [-Infinity, Infinity];
  }
}

class Trader extends withEvents() {
  quotes = 0;

  constructor(readonly eventQueue: EventQueue, side: "buy" | "sell", random: Random) {
    super();
    const price = random.normal({ mean: side === "buy" ? 99 : 101, sd: 2 });
    this.every(random.exponential({ rate: 2 }), () => {
      this.quotes++;
      const offer = price();
      this.after(0.01, () => exchange.quote(side, offer)); // the delay on the line
    });
  }
}

const [queue, exchange, random] = [new EventQueue(), new Exchange(), new Random(1)];
const traders = Array.from(
  { length: 10 },
  (_, i) => new Trader(queue, i % 2 === 0 ? "buy" : "sell", random.stream(`trader ${i}`)),
);

for (let hour = 1; hour <= 4; hour++) {
  queue.advance(60);
  const { count, mean } = exchange.prices;
  console.log(`Hour ${hour}: ${count} trades at ${mean?.toFixed(2)} on average`);
  exchange.prices.reset();
}
console.log(
  `${traders.reduce((sum, { quotes }) => sum + quotes, 0)} quotes; 4800 were to be expected`,
);
