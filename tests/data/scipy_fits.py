"""SciPy's fits of the samples on standard input: [parameters..., AIC, KS, AD] for each family."""
import json
import sys

import numpy as np
from scipy import optimize, stats


def weibull(x):
    # SciPy's own search stops at about 1e-4, so its result is polished on SciPy's likelihood.
    shape, _, scale = stats.weibull_min.fit(x / x.mean(), floc=0)
    cost = lambda p: stats.weibull_min.nnlf((np.exp(p[0]), 0, np.exp(p[1])), x / x.mean())
    best = optimize.minimize(cost, np.log([shape, scale]), method="Nelder-Mead", tol=1e-10)
    return np.exp(best.x) * [1, x.mean()]


def triangle(x):
    # Its search finds a local maximum. So every value is tried as the mode.
    low, width = x.min(), np.ptp(x)
    z = (x - low) / width
    def ends(mode):
        def cost(p):
            a, b = -p[0] ** 2, 1 + p[1] ** 2
            return stats.triang.nnlf(((mode - a) / (b - a), a, b - a), z)
        best = optimize.minimize(cost, [0.1, 0.1], method="Nelder-Mead", tol=1e-8)
        return best.fun, -best.x[0] ** 2, mode, 1 + best.x[1] ** 2
    return low + width * np.array(min(map(ends, np.unique(z)))[1:])


def families(x):
    if x.min() >= 0:
        mean = stats.expon.fit(x, floc=0)[1]
        yield "exponential", [mean], stats.expon(0, mean)
    if x.min() > 0:
        shape, _, scale = stats.gamma.fit(x, floc=0)
        yield "gamma", [shape, scale], stats.gamma(shape, 0, scale)
        sigma, _, median = stats.lognorm.fit(x, floc=0)
        yield "lognormal", [np.log(median), sigma], stats.lognorm(sigma, 0, median)
        shape, scale = weibull(x)
        yield "weibull", [shape, scale], stats.weibull_min(shape, 0, scale)
    yield "normal", stats.norm.fit(x), stats.norm(*stats.norm.fit(x))
    low, width = stats.uniform.fit(x)
    yield "uniform", [low, low + width], stats.uniform(low, width)
    if len(np.unique(x)) <= 200:
        a, c, b = triangle(x)
        yield "triangular", [a, c, b], stats.triang(min(max((c - a) / (b - a), 0), 1), a, b - a)


def figures(x, parameters, law):
    weights = (2 * np.arange(len(x)) + 1) / len(x)
    ad = -len(x) - weights @ (law.logcdf(x) + law.logsf(x)[::-1])
    aic = 2 * len(parameters) - 2 * law.logpdf(x).sum()
    row = [*parameters, aic, stats.kstest(x, law.cdf).statistic, ad]
    return [float(f"{each:.9g}") if np.isfinite(each) else None for each in row]


samples = {name: np.sort(np.array(x, float)) for name, x in json.load(sys.stdin).items()}
print(json.dumps({
    name: {kind: figures(x, parameters, law) for kind, parameters, law in families(x)}
    for name, x in samples.items()
}))
