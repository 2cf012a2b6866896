// Math.log, Math.exp and ** differ in their last bits between runtimes. These use only arithmetic
// that IEEE 754 fixes to the bit, and are within a few units in the last place.

const bits = new DataView(new ArrayBuffer(8));
const TWO_TO_64 = 0x10000000000000000;
/** ln 2 in two parts. The first has 28 bits, so its product with an exponent is exact. */
const LN2_HIGH = 0xb17217f / 0x10000000;
const LN2_LOW = 1.8206359985041462e-9;

/** ln(1 + x) for x from -1/4 to 1/2, by the series of 2 atanh(x / (2 + x)). */
function logSeries(x: number): number {
  const s = x / (2 + x);
  let sum = 0;
  for (let power = 25; power >= 1; power -= 2) sum = sum * s * s + 1 / power;
  return 2 * s * sum;
}

/** The log of each centre 1 + i/128; from 1.5 up, of half the centre, to be exact just below 1. */
const LOGS = Float64Array.from(
  { length: 129 },
  (_, i) => logSeries(i < 64 ? i / 128 : i / 256 - 0.5),
);

/** By the exponent's bits. A load is quicker than writing the two halves of a number to read it. */
const POWERS_OF_TWO = Float64Array.from({ length: 2047 }, (_, i) => powerOfTwo(i - 1023));

export function log(x: number): number {
  if (!(x >= 1e-300 && x <= 1e300)) return logOfExtreme(x);
  bits.setFloat64(0, x, true);
  const high = bits.getInt32(4, true);
  const index = ((high & 0xfffff) + 0x1000) >> 13;
  const exponent = (high >> 20) - 1023 + ((index + 64) >> 7);
  const centre = (1 + index / 128) * POWERS_OF_TWO[high >> 20];
  const r = (x - centre) / centre;
  const r2 = r * r;
  const rest = r2 * (r / 3 - 0.5 + r2 * (r * 0.2 - 0.25 + r2 * (r * (1 / 7) - 1 / 6)));
  return exponent * LN2_HIGH + LOGS[index] + (r + (rest + exponent * LN2_LOW));
}

function logOfExtreme(x: number): number {
  if (x === Infinity) return x;
  if (x > 1) return log(x / TWO_TO_64) + 64 * Math.LN2;
  if (x > 0) return log(x * TWO_TO_64 * TWO_TO_64) - 128 * Math.LN2;
  return x === 0 ? -Infinity : NaN;
}

/** ln(1 + x), accurate for small x too. */
export function log1p(x: number): number {
  return x > -0.25 && x < 0.5 ? logSeries(x) : log(1 + x);
}

export function exp(x: number): number {
  if (x > 710) return Infinity;
  if (!(x >= -746)) return x < 0 ? 0 : NaN;
  const exponent = Math.round(x * Math.LOG2E);
  const r = x - exponent * LN2_HIGH - exponent * LN2_LOW;
  let sum = 1;
  for (let n = 14; n >= 1; n--) sum = 1 + sum * (r / n);
  // Two factors, because one could overflow where the result does not.
  return sum * POWERS_OF_TWO[1023 + (exponent >> 1)] *
    POWERS_OF_TWO[1023 + exponent - (exponent >> 1)];
}

function powerOfTwo(exponent: number): number {
  bits.setInt32(0, 0, true);
  bits.setInt32(4, (exponent + 1023) << 20, true);
  return bits.getFloat64(0, true);
}
