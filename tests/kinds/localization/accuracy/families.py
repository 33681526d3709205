"""Random small deployments of many shapes. Lengths are in metres."""
from dataclasses import dataclass

import numpy as np


@dataclass
class Site:
    anchors: np.ndarray
    sensors: np.ndarray
    reach: float  # Nodes that are closer than this measure their range.
    sigma: float = 0.1
    blocked: float = 0.0  # The share of ranges that are too long, by 10 sigma on average.
    cooperative: bool = True  # Whether sensors also measure ranges to each other.


def scatter(r, fewest, most, low, high):
    return r.uniform(low, high, (r.integers(fewest, most + 1), len(low)))


def scatter_where(r, count, low, high, inside):
    points = r.uniform(low, high, (40 * count, len(low)))
    return points[inside(points)][:count]


def corners(length, width):
    return np.array([[0, 0], [length, 0], [length, width], [0, width]], float)


def along_wall(r, count, length, spread):
    return np.c_[np.linspace(0, length, count), r.normal(0, spread, count)]


def on_ceiling(r):
    return np.c_[np.r_[corners(12, 9), r.uniform([3, 2], [9, 7], (2, 2))], r.normal(2.8, 0.15, 6)]


def bend(r):
    anchors = np.array([[0, 0], [20, 0], [40, 0], [40, 20], [40, 40.0]]) + r.normal(0, 0.2, (5, 2))
    return Site(anchors, scatter_where(r, r.integers(25, 50), [0, 0], [40, 40],
                                       lambda p: (p[:, 1] < 3) | (p[:, 0] > 37)), 13)


def ring(r):
    def on_it(count):
        return scatter_where(r, count, [-23, -23], [23, 23],
                             lambda p: abs(np.linalg.norm(p, axis=1) - 20) < 3)
    return Site(on_it(4), on_it(r.integers(35, 55)), 13)


def two_rooms(r):
    return Site(corners(12, 10), np.r_[scatter(r, 10, 20, [0, 0], [12, 10]),
                                       scatter(r, 3, 5, [12, 4], [20, 6]),
                                       scatter(r, 10, 20, [20, 0], [32, 10])], 9)


def clusters(r):
    groups = [at + r.normal(0, 2.5, (r.integers(5, 11), 2)) for at in r.uniform(0, 35, (5, 2))]
    return Site(corners(35, 35), np.concatenate(groups), 15)


def two_floors(r):
    sensors = scatter(r, 25, 45, [0, 0, 0], [20, 12, 1])
    sensors[:, 2] += 3 * r.integers(0, 2, len(sensors))
    return Site(np.c_[corners(20, 12), r.normal(2.5, 0.3, 4)], sensors, 9)


FAMILIES = {
    "room": lambda r: Site(corners(20, 15), scatter(r, 15, 40, [0, 0], [20, 15]), 11),
    "sparse": lambda r: Site(corners(60, 60), scatter(r, 35, 56, [0, 0], [60, 60]), 15, sigma=0.3),
    "central-anchors": lambda r: Site(scatter(r, 4, 4, [16, 16], [24, 24]),
                                      scatter(r, 25, 50, [0, 0], [40, 40]), 13),
    "wall": lambda r: Site(along_wall(r, 5, 30, 0.3), scatter(r, 10, 35, [0, 1], [30, 15]), 12),
    "corridor": lambda r: Site(along_wall(r, 5, 60, 0.2),
                               scatter(r, 15, 40, [0, 0.3], [60, 3]), 14),
    "wide-corridor": lambda r: Site(along_wall(r, 4, 80, 0.5),
                                    scatter(r, 25, 56, [0, -4], [80, 4]), 14),
    "no-line-of-sight": lambda r: Site(corners(30, 20), scatter(r, 20, 45, [0, 0], [30, 20]), 9,
                                       blocked=0.3),
    "ceiling": lambda r: Site(on_ceiling(r), scatter(r, 6, 25, [0, 0, 0.2], [12, 9, 2]), 7),
    "ceiling-tags": lambda r: Site(on_ceiling(r), scatter(r, 4, 15, [0, 0, 0.2], [12, 9, 2]), 16,
                                   cooperative=False),
    "bend": bend,
    "ring": ring,
    "two-rooms": two_rooms,
    "corner-anchors": lambda r: Site(scatter(r, 3, 3, [0, 0], [6, 6]),
                                     scatter(r, 25, 50, [0, 0], [30, 30]), 12),
    "clusters": clusters,
    "cube": lambda r: Site(scatter(r, 5, 5, [0, 0, 0], [20, 20, 20]),
                           scatter(r, 30, 50, [0, 0, 0], [20, 20, 20]), 10.5),
    "tunnel": lambda r: Site(scatter(r, 6, 6, [0, 0, 0], [50, 4, 3]),
                             scatter(r, 20, 40, [0, 0, 0], [50, 4, 3]), 14, sigma=0.05),
    "two-floors": two_floors,
}


def draw(family, seed):
    """A connected site, its pairs and their ranges. Anchors come first in the numbering."""
    r = np.random.default_rng(seed)
    while True:
        site = FAMILIES[family](r)
        points = np.r_[site.anchors, site.sensors]
        sensor = np.arange(len(points)) >= len(site.anchors)
        distance = np.linalg.norm(points[:, None] - points, axis=2)
        allowed = (sensor[:, None] | sensor) if site.cooperative else (sensor[:, None] ^ sensor)
        np.fill_diagonal(allowed, False)
        # Every node also reaches its d + 1 nearest, which is the least that can fix a position.
        nearest = np.sort(np.where(allowed, distance, np.inf), axis=1)[:, points.shape[1]]
        heard = allowed & (distance <= np.maximum(site.reach, nearest)[:, None])
        heard |= heard.T
        if np.linalg.matrix_rank(np.diag(heard.sum(axis=1)) - heard) == len(points) - 1:
            break
    pairs = np.argwhere(np.triu(heard))
    bias = (r.random(len(pairs)) < site.blocked) * r.exponential(10, len(pairs))
    ranges = distance[tuple(pairs.T)] + site.sigma * (r.normal(size=len(pairs)) + bias)
    return site, pairs, np.maximum(ranges, 0.01).round(3)
