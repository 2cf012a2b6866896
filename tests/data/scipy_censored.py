"""SciPy's fits of the censored samples on standard input: [parameters..., AIC, KS] for each family."""
import json
import sys

import numpy as np
from scipy import optimize, stats

FAMILIES = {
    "exponential": (lambda mean: stats.expon(scale=mean), lambda x: [x.mean()]),
    "gamma": (lambda shape, scale: stats.gamma(shape, scale=scale), lambda x: [1, x.mean()]),
    "lognormal": (lambda median, sigma: stats.lognorm(sigma, scale=median), lambda x: [x.mean(), 1]),
    "weibull": (lambda shape, scale: stats.weibull_min(shape, scale=scale), lambda x: [1, x.mean()]),
    "normal": (stats.norm, lambda x: [x.mean(), x.std()]),
}


def fit(kind, ended, unfinished):
    make, start = FAMILIES[kind]
    cost = lambda p: -make(*np.exp(p)).logpdf(ended).sum() - make(*np.exp(p)).logsf(unfinished).sum()
    best = optimize.minimize(cost, np.log(start(ended)), method="Nelder-Mead", tol=1e-9)
    parameters = np.exp(best.x)
    times = np.sort(ended)
    at_risk = (np.append(ended, unfinished) >= times[:, None]).sum(axis=1)
    shares = 1 - np.cumprod(1 - 1 / at_risk)
    fitted = make(*parameters).cdf(times)
    ks = max((shares - fitted).max(), (fitted - np.append(0, shares[:-1])).max())
    if kind == "lognormal":
        parameters[0] = best.x[0]
    return [*parameters, 2 * len(parameters) + 2 * best.fun, ks]


print(json.dumps({
    name: {kind: fit(kind, np.array(each["ended"], float), each["unfinished"]) for kind in FAMILIES}
    for name, each in json.load(sys.stdin).items()
}))
