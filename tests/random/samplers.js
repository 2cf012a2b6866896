// Every distribution, at ordinary and extreme parameters, with its CDF from jStat or a formula.
import jStat from "jstat";

const phi = (z) => jStat.normal.cdf(z, 0, 1);
const cut = (low, high) => (z) => (phi(z) - phi(low)) / (phi(high) - phi(low));
/** So far out, the normal's tail falls as exp(-z²/2) / z. */
const farTail = (low) => (z) => 1 - low / z * Math.exp((low * low - z * z) / 2);
const logVariance = Math.log(1 + (8.61 / 7.4) ** 2);

export const CONTINUOUS = [
  ["uniform", { min: -2, max: 5 }, (x) => (x + 2) / 7],
  ["exponential", { rate: 0.9 }, (x) => jStat.exponential.cdf(x, 0.9)],
  ["exponential", { mean: 1e-200 }, (x) => jStat.exponential.cdf(x, 1e200)],
  ["normal", { mean: 3, sd: 2 }, (x) => phi((x - 3) / 2)],
  ["normal", { mean: 1, sd: 2, min: 0 }, (x) => cut(-0.5, 40)((x - 1) / 2)],
  ["normal", { mean: 0, sd: 1, min: -1, max: 0.5 }, cut(-1, 0.5)],
  ["normal", { mean: 0, sd: 1, min: -1, max: 1.5 }, cut(-1, 1.5)],
  ["normal", { mean: 0, sd: 1, min: 2, max: 2.5 }, cut(2, 2.5)],
  ["normal", { mean: 0, sd: 1, min: -3, max: -1 }, cut(-3, -1)],
  ["normal", { mean: 0, sd: 1, min: 50 }, farTail(50)],
  ["normal", { mean: 0, sd: 1, min: 9, max: 9 + 1e-9 }, (x) => (x - 9) * 1e9],
  ["lognormal", { mu: -20, sigma: 15 }, (x) => phi((Math.log(x) + 20) / 15)],
  [
    "lognormal",
    { mean: 7.4, sd: 8.61 },
    (x) => jStat.lognormal.cdf(x, Math.log(7.4) - logVariance / 2, Math.sqrt(logVariance)),
  ],
  ["gamma", { shape: 2.5, scale: 3 }, (x) => jStat.gamma.cdf(x, 2.5, 3)],
  ["gamma", { shape: 1, scale: 1 }, (x) => jStat.gamma.cdf(x, 1, 1)],
  ["gamma", { shape: 0.02, scale: 1 }, (x) => jStat.gamma.cdf(x, 0.02, 1)],
  ["gamma", { shape: 1e10, scale: 1 }, (x) => phi((x - 1e10) / 1e5)],
  ["erlang", { k: 3, mean: 6 }, (x) => jStat.gamma.cdf(x, 3, 2)],
  ["erlang", { k: 2, rate: 4 }, (x) => jStat.gamma.cdf(x, 2, 0.25)],
  ["weibull", { shape: 0.05, scale: 2 }, (x) => jStat.weibull.cdf(x, 2, 0.05)],
  ["weibull", { shape: 80, scale: 2 }, (x) => jStat.weibull.cdf(x, 2, 80)],
  ["pareto", { shape: 0.1, scale: 3 }, (x) => jStat.pareto.cdf(x, 3, 0.1)],
  ["pareto", { shape: 50, scale: 3 }, (x) => jStat.pareto.cdf(x, 3, 50)],
  ["triangular", { min: 1, mode: 2, max: 6 }, (x) => jStat.triangular.cdf(x, 1, 6, 2)],
  ["triangular", { min: 0, mode: 1, max: 1 }, (x) => x * x],
  ["pert", { min: 1, mode: 2, max: 6 }, (x) => jStat.beta.cdf((x - 1) / 5, 1.8, 4.2)],
  ["pert", { min: 0, mode: 0, max: 1 }, (x) => 1 - (1 - x) ** 5],
  ["beta", { alpha: 2, beta: 500 }, (x) => jStat.beta.cdf(x, 2, 500)],
  ["beta", { alpha: 0.02, beta: 0.6 }, (x) => jStat.beta.cdf(x, 0.02, 0.6)],
  ["empirical", { values: [4, 0, 1], interpolate: true }, (x) => x < 1 ? x / 2 : 0.5 + (x - 1) / 6],
];

const poisson = (mean) => (k) => k < 0 ? 0 : 1 - jStat.lowRegGamma(k + 1, mean);
const binomial = (n, p) => (k) => k < 0 ? 0 : k >= n ? 1 : jStat.ibeta(1 - p, n - k, k + 1);

export const DISCRETE = [
  ["integer", { min: -1, max: 4 }, (k) => (k + 2) / 6],
  ["integer", { min: 1, max: 2 ** 45 }, (k) => k / 2 ** 45],
  ["bernoulli", { p: 0.3 }, binomial(1, 0.3)],
  ["poisson", { mean: 0.01 }, poisson(0.01)],
  ["poisson", { mean: 4 }, poisson(4)],
  ["poisson", { mean: 40 }, poisson(40)],
  ["poisson", { mean: 1e12 }, (k) => phi((k - 1e12) / 1e6)],
  ["binomial", { n: 10, p: 0.2 }, binomial(10, 0.2)],
  ["binomial", { n: 101, p: 0.93 }, binomial(101, 0.93)],
  ["binomial", { n: 1e12, p: 3e-12 }, poisson(3)],
  ["geometric", { p: 0.4 }, (k) => 1 - 0.6 ** k],
  ["geometric", { p: 1e-17 }, (k) => -Math.expm1(-k * 1e-17)],
  ["choice", { items: [1, 2, 3, 4], weights: [0, 1, 0, 3] }, (k) => [0, 0, 0.25, 0.25, 1][k]],
  ["choice", { items: [1, 2] }, (k) => k / 2],
  ["empirical", { values: [3, 1, 3, 2] }, (k) => [0, 0.25, 0.5, 1][k]],
];
