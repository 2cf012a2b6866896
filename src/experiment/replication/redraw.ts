// Inputs as other data of the same size might have given them, or scaled.

import { estimateOf } from "../../data/fit/families.ts";
import type { Fit } from "../../data/fit/fit.ts";
import { Sample } from "../../data/fit/sample.ts";
import { hourlyRates } from "../../data/fit/smoothing.ts";
import type { RotaLine } from "../../data/rota/rota.ts";
import { WEEKDAYS } from "../../data/time/clock.ts";
import { exp, log } from "../../random/math.ts";
import type { Random } from "../../random/random.ts";
import {
  eachInput,
  isWithin,
  linesOf,
  mapInputs,
  type RotaInput,
  sizeOf,
  withRecords,
} from "../model/inputs.ts";
import type { InputShift } from "../shared/task.ts";

type FitParameters = Record<string, number>;

/** The name under which shared busy days count, if no one record holds their rotas. */
const BUSY_DAYS = "busy days";
/** A larger sample is drawn at this size, and what it shows is scaled down. */
const MOST_DRAWN = { triangular: 40, other: 400 };

/** Each input has a stream of its own, so adding one leaves the others' draws as they were. */
export function redrawn(inputs: object, random: Random): { inputs: object; shifts: InputShift[] } {
  const shifts: InputShift[] = [];
  const days = busyDaysOf(inputs, random.stream("days"), shifts);
  const drawn = mapInputs(inputs, ({ kind, value }, name) => {
    if (kind === "dayCv") return days.get(value)?.dayCv ?? value;
    const stream = random.stream(`input ${name}`);
    const note = (...figures: number[]) => void shifts.push([name, ...figures]);
    if (kind === "fit") {
      const [fitted, added] = splitParameters(value);
      return withParameters(value, { ...redrawnFit(value, fitted, stream, note), ...added });
    }
    if (kind === "rota") return redrawnRota(value, days.get(value.dayCv), stream, note);
    const pick = stream.integer({ min: 0, max: value.values.length - 1 });
    const values = Array.from(value.values, () => value.values[pick()]);
    const { mean, sd } = Sample.of(Float64Array.from(values));
    note(mean, sd);
    return { ...value, values };
  });
  return { inputs: drawn, shifts };
}

/** Those that were estimated, and a shift or a truncation that the modeller has added. */
function splitParameters({ kind, parameters }: Fit): FitParameters[] {
  const added = kind === "uniform" || kind === "triangular" ? ["shift"] : ["shift", "min", "max"];
  return [false, true].map((isAdded) =>
    Object.fromEntries(
      Object.entries(parameters).filter(([name]) => added.includes(name) === isAdded),
    )
  );
}

/** Figures of a family that are estimated about independently, and that can have either sign. */
function coordinatesOf(kind: string, p: FitParameters): number[] {
  if (kind === "exponential") return [log(p.mean ?? 1 / p.rate)];
  if (kind === "gamma") return [log(p.shape * p.scale), log(p.shape)];
  if (kind === "weibull") return [log(p.scale), log(p.shape)];
  if (kind === "normal") return [p.mean, log(p.sd)];
  if (kind === "lognormal" && p.mu === undefined) {
    const variance = log(1 + p.sd * p.sd / (p.mean * p.mean));
    return [log(p.mean) - variance / 2, log(variance) / 2];
  }
  if (kind === "lognormal") return [p.mu, log(p.sigma)];
  return kind === "uniform" ? [p.min, p.max] : [p.min, p.mode, p.max];
}

/**
 * Fits a sample from the fit, and takes the truth to be as far from the fit as the fit is from that.
 * For an exponential, a normal and a lognormal, this gives exact confidence limits.
 */
function redrawnFit(
  { kind, size }: Fit,
  given: FitParameters,
  random: Random,
  note: (...figures: number[]) => void,
): FitParameters {
  if (kind === "poisson") {
    const mean = random.gamma({ shape: given.mean * size + 0.5, scale: 1 / size })();
    note(mean);
    return { mean };
  }
  const length = Math.min(size, MOST_DRAWN[kind === "triangular" ? kind : "other"]);
  const sample = Sample.of(Float64Array.from({ length }, random[kind](given as never)));
  const own = coordinatesOf(kind, given);
  const refitted = sample.sd > 0 ? coordinatesOf(kind, estimateOf(kind, sample).parameters) : own;
  const errors = own.map((each, at) => (refitted[at] - each) * Math.sqrt(length / size) || 0);
  if (kind === "normal" || kind === "lognormal") errors[0] *= exp(-errors[1]);
  note(...errors);
  const [a, b, c] = own.map((each, at) => each - errors[at]);
  if (![a, b ?? 0].every(Number.isFinite)) return given;
  if (kind === "exponential") return { mean: exp(a) };
  if (kind === "gamma") return { shape: exp(b), scale: exp(a - b) };
  if (kind === "weibull") return { shape: exp(b), scale: exp(a) };
  if (kind === "normal") return { mean: a, sd: exp(b) };
  if (kind === "lognormal") return { mu: a, sigma: exp(b) };
  const [min, ...others] = [a, b, c ?? b].map((x) => given.min < 0 ? x : Math.max(x, 0))
    .sort((x, y) => x - y);
  return { min, ...kind === "triangular" && { mode: others[0] }, max: others[1] };
}

function withParameters(fit: Fit, parameters: FitParameters): Fit {
  const text = Object.entries(parameters).map(([name, value]) => `${name}=${value}`).join(", ");
  return { ...fit, parameters, spec: `${fit.kind}(${text})` } as Fit;
}

interface BusyDays {
  dayCv: number;
  /** How busy each weekday happened to be in the log. A daily rota has only the first. */
  levels: number[];
}

/** By their `dayCv`: rotas with the same one are of one log, whose busy days they all had. */
function busyDaysOf(inputs: object, random: Random, shifts: InputShift[]): Map<number, BusyDays> {
  const logs = new Map<number, [name: string, rota: RotaInput][]>();
  for (const [name, { kind, value }] of eachInput(inputs)) {
    if (kind !== "rota" || value.dayCv === 0) continue;
    logs.set(value.dayCv, [...logs.get(value.dayCv) ?? [], [name, value]]);
  }
  return new Map([...logs].map(([cv, named]) => {
    const rotas = named.map(([, rota]) => rota);
    const open = [...new Set(rotas.flatMap(linesOf).filter(({ value }) => value).map(weekdayOf))];
    const each = rotas.flatMap(({ logged }) => logged).reduce((a, b) => Math.max(a, b), 1);
    const arrivals = rotas.reduce((sum, value) => sum + sizeOf({ kind: "rota", value })!, 0);
    const stream = random.stream(String(cv));
    const levels = Array.from(WEEKDAYS.keys(), stream.busyDays({ cv: cv / Math.sqrt(each) }));
    const freedom = Math.max(open.length * (each - 1), 1);
    const chance = open.length * each / arrivals;
    const variance = (cv * cv + chance) /
      stream.gamma({ shape: freedom / 2, scale: 2 / freedom })();
    const dayCv = Math.min(Math.sqrt(Math.max(variance - chance, 0)), 10) || 0;
    const holder = withRecords(named[0][0])
      .findLast((record) => named.every(([name]) => isWithin(name, record)));
    shifts.push([holder ?? BUSY_DAYS, open.reduce((sum, day) => sum + levels[day], 0), dayCv]);
    return [cv, { dayCv, levels }];
  }));
}

function weekdayOf({ days }: RotaLine): number {
  return Math.max(WEEKDAYS.indexOf(days!), 0);
}

/** Draws each line's count, and makes rates of those as `fitRates` does. */
function redrawnRota(
  rota: RotaInput,
  days: BusyDays | undefined,
  random: Random,
  note: (...figures: number[]) => void,
): RotaInput {
  const lines = linesOf(rota);
  const weekdays = lines.map(weekdayOf);
  const counted = lines.map(({ value }, at) => ({
    count: random.poisson({ mean: value * rota.logged[at] })(),
    logged: rota.logged[at],
  }));
  const size = counted.reduce((sum, { count }) => sum + count, 0);
  note(size);
  const places = lines.map(({ from }, at) => 24 * weekdays[at] + parseInt(from));
  const length = lines.some((line) => line.days !== undefined) ? 168 : 24;
  const hours = Array.from({ length }, () => ({ count: 0, logged: 0 }));
  places.forEach((place, at) => hours[place] = counted[at]);
  // Lines that were edited by hand may share an hour.
  const smoothed = new Set(places).size === places.length ? hourlyRates(hours, size).rates : [];
  const rates = counted.map(({ count, logged }, at) =>
    logged > 0 ? smoothed[places[at]] ?? count / logged : lines[at].value
  );
  return withRates(rota, (at) => rates[at] * (days?.levels[weekdays[at]] ?? 1), days?.dayCv);
}

function withRates(rota: RotaInput, rateOf: (at: number) => number, dayCv = rota.dayCv): RotaInput {
  const lines = linesOf(rota).map((line, at) => ({ ...line, value: rateOf(at) }));
  if ("lines" in rota) return { ...rota, lines, dayCv };
  const { dispersion, overdispersed, logged, warnings } = rota as typeof rota & {
    dispersion?: number;
  };
  return Object.assign(lines, { dispersion, overdispersed, logged, warnings, dayCv });
}

/** With the times or rates of the input of that name, or of all in that record, times `factor`. */
export function scaled(inputs: object, chosen: string, factor: number): object {
  return mapInputs(inputs, ({ kind, value }, name) => {
    if (!isWithin(name, chosen)) return value;
    if (kind === "dayCv") return name === chosen ? value * factor : value;
    if (kind === "rota") return withRates(value, (at) => linesOf(value)[at].value * factor);
    if (kind === "values") return { ...value, values: Array.from(value.values, (x) => x * factor) };
    const scale = (name: string, x: number) =>
      name === "mu" ? x + log(factor) : name === "rate" ? x / factor : x * factor;
    const parameters = Object.entries(value.parameters)
      .map(([name, x]) => [name, name === "shape" || name === "sigma" ? x : scale(name, x)]);
    return withParameters(value, Object.fromEntries(parameters));
  });
}
