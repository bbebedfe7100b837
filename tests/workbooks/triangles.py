"""Triangles for the workbook tests, and their chain ladder calculated apart from xlrobust."""

import numpy as np


def random_triangle(origins, ages, seed, ages_per_origin=1):
    rng = np.random.default_rng(seed)
    growth = 1 + rng.lognormal(0, 0.8, (origins, ages)) / np.arange(1, ages + 1) ** 2.5
    losses = (rng.lognormal(8, 0.3, (origins, 1)) * growth.cumprod(axis=1)).round()
    return np.where(np.arange(ages) < ages_per_origin * (origins - np.arange(origins))[:, None], losses, np.nan)


def labelled(losses, first=2000, future=None, corner="Year"):
    header = [corner, *range(12, 12 * losses.shape[1] + 1, 12)]
    rows = ([first + i, *(future if np.isnan(x) else x for x in row)] for i, row in enumerate(losses.tolist()))
    return [header, *rows]


def volume_factors(losses, struck=()):
    factors = []
    for age in range(losses.shape[1] - 1):
        rows = [row for row in np.flatnonzero(~np.isnan(losses[:, age + 1])) if (row, age) not in struck]
        factors.append(losses[rows, age + 1].sum() / losses[rows, age].sum())
    return factors


def latest(losses):
    return np.array([row[~np.isnan(row)][-1] for row in losses])


def reserves(losses, factors, tail=1.0):
    ages = (~np.isnan(losses)).sum(axis=1) - 1
    return latest(losses) * (np.array([np.prod(factors[age:]) for age in ages]) * tail - 1)


def volume_reserve(losses, struck=()):
    return reserves(losses, volume_factors(losses, struck)).sum()
