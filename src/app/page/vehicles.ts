// A fleet's vehicles: how each state looks, and where each is on the floor plan.
import type { VehicleReading } from "../worker/protocol.ts";
import { between, type Position, rectangle } from "./geometry.ts";

/** A fleet of the model's own may have other states, which all look alike. */
export const VEHICLE_LOOKS: Record<string, string> = {
  idle: "standing",
  empty: "driving empty",
  handling: "loading or unloading",
  loaded: "driving loaded",
  other: "vehicle",
};
const [WIDTH, HEIGHT, ROW] = [17, 12, 8];

export function lookOf({ state }: VehicleReading): string {
  return Object.hasOwn(VEHICLE_LOOKS, state) ? state : "other";
}

/** A path for each look. A vehicle at a place that the plan lacks is not drawn. */
export function vehiclePaths(
  vehicles: VehicleReading[],
  spots: Map<string, Position>,
): Record<string, string> {
  const paths = Object.fromEntries(Object.keys(VEHICLE_LOOKS).map((look) => [look, ""]));
  const parked = new Map<string, number>();
  for (const vehicle of vehicles) {
    const [from, to] = [spots.get(vehicle.from), spots.get(vehicle.to)];
    if (!from || !to) continue;
    const at = between(from, to, vehicle.progress);
    if (from === to) {
      // Those that stand at one place fan out from it, to each side in turn.
      const index = parked.get(vehicle.to) ?? 0;
      parked.set(vehicle.to, index + 1);
      at.x += (-1) ** index * Math.ceil(index % ROW / 2) * (WIDTH + 3);
      at.y += Math.floor(index / ROW) * 4;
    }
    paths[lookOf(vehicle)] += rectangle(at, WIDTH, HEIGHT);
  }
  return paths;
}
