"""A year's loss worked out in other ways than layer_annual's."""

import math

import numpy as np
from scipy import integrate, optimize, special, stats


def yearly_count(mean, ratio):
    return stats.poisson(mean) if ratio == 1 else stats.nbinom(mean / (ratio - 1), 1 / ratio)


def by_convolution(payments, mean, ratio, size):
    """The probability of each whole total under `size`, from equally likely whole payments."""
    one = np.bincount(payments) / len(payments)
    count, total, power = yearly_count(mean, ratio), np.zeros(size), np.eye(1, size)[0]
    for claims in range(int(count.isf(1e-16)) + 1):
        total += count.pmf(claims) * power
        power = np.convolve(power, one)[:size]
    return total


class ExponentialTotal:
    """Unit exponential payments: the sum of n is gamma with shape n."""

    def __init__(self, mean, ratio):
        count = yearly_count(mean, ratio)
        self.n = np.arange(max(count.ppf(1e-16), 1), count.isf(1e-16) + 30)
        self.weights = count.pmf(self.n)

    def survival(self, x):
        return self.weights @ special.gammaincc(self.n, x)

    def excess(self, x):
        """The mean and the mean square of the total's excess over x."""
        if x == math.inf:
            return 0.0, 0.0
        n = self.n
        above, first, second = (special.gammaincc(n + power, x) for power in range(3))
        squares = n * (n + 1) * second - 2 * x * n * first + x * x * above
        return self.weights @ (n * first - x * above), self.weights @ squares

    def layer(self, bottom, size):
        """The mean and sd of the part of the total in a layer."""
        (low, low_square), (high, high_square) = self.excess(bottom), self.excess(bottom + size)
        square = low_square - high_square - (2 * size * high if high else 0)
        return low - high, math.sqrt(square - (low - high) ** 2)

    def percentile(self, level):
        if self.survival(0) <= 1 - level:
            return 0.0
        return optimize.brentq(lambda x: self.survival(x) - (1 - level), 0, 2 * self.n[-1])


def payment_moment(distribution, limit, attachment, power):
    """E[payment^power], the integral of power y^(power - 1) P(claim > attachment + y), by scipy on the log scale."""

    def integrand(log_y):
        return power * math.exp(power * log_y) * distribution.sf(attachment + math.exp(log_y))

    low, high = np.subtract(distribution.support(), attachment)
    end = math.log(min(limit, high, 1e60))
    breaks = [point for point in [*range(-10, 30, 5), math.log(low) if low > 0 else 0] if point < end]
    return integrate.quad(integrand, -40, end, points=breaks, epsabs=0, epsrel=1e-9, limit=500)[0]


def simulated_totals(draw, limit, attachment, mean, ratio, years):
    random = np.random.default_rng(11)
    counts = yearly_count(mean, ratio).rvs(years, random)
    paid = np.clip(draw(counts.sum(), random) - attachment, 0, limit)
    return np.bincount(np.repeat(np.arange(years), counts), paid, years)
