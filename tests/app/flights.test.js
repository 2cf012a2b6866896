import assert from "node:assert/strict";
import { test } from "node:test";
import { Flights, JOURNEY } from "../../src/app/page/flights.ts";

const route = [{ x: 0, y: 0 }, { x: 100, y: 0 }];

test("a dot flies until it arrives, or its process moves on", () => {
  const flights = new Flights();
  flights.add("a", route, [1, 0], 0);
  assert.deepEqual(flights.at(JOURNEY / 2), [[[1, 0], { x: 50, y: 0 }]]);
  flights.add("b", route, [1, 0], JOURNEY / 2);
  assert.deepEqual(flights.at(JOURNEY / 2), [[[1, 0], { x: 0, y: 0 }]]);
  assert.deepEqual(flights.at(1.5 * JOURNEY), []);
});

test("a busy line has no dots, which would pass for a queue", () => {
  const flights = new Flights();
  for (let now = 0; now < 4 * JOURNEY; now += 20) {
    flights.add("a", route, [now, 0], now);
    assert.equal(flights.at(now).length, now < JOURNEY ? 1 : 0);
  }
});
