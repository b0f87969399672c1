"""k-medoids over Monte Carlo years, so that a few simulated years can stand for all.

Both backends run Partitioning Around Medoids (PAM) on Euclidean distances: a greedy start, then
the best single swap until none lowers the sum of distances to the nearest medoid.
"""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Backend = Literal["builtin", "scikit-learn-extra"]

_ROUNDING = 1e-10


@dataclass(frozen=True)
class Clusters:
    """Years grouped around medoids."""

    medoids: NDArray[np.int64]
    """The years that stand for the others, in rising order."""
    cluster_of: NDArray[np.int64]
    """For each year, the position of its medoid in `medoids`."""
    total_distance: float
    """The sum of each year's distance to its medoid, which k-medoids minimises."""


def cluster(features: NDArray[np.float64], count: int, backend: Backend = "builtin") -> Clusters:
    """Group years, the rows of `features`, around `count` medoids; fewer if fewer rows differ."""
    distances = _distances(features)
    distinct = np.sort(np.unique(features, axis=0, return_index=True)[1])
    if len(distinct) <= count:
        medoids = distinct
    else:
        search = _pam if backend == "builtin" else _scikit_learn_extra
        medoids = np.sort(search(distances, count))
    to_medoids = distances[:, medoids]
    return Clusters(medoids, to_medoids.argmin(axis=1), float(to_medoids.min(axis=1).sum()))


def _distances(features: NDArray[np.float64]) -> NDArray[np.float64]:
    squares = np.zeros((len(features), len(features)))
    for column in features.T:
        squares += np.subtract.outer(column, column) ** 2
    return np.sqrt(squares)


def _pam(distances: NDArray[np.float64], count: int) -> NDArray[np.int64]:
    medoids = _greedy_start(distances, count)
    while swap := _best_swap(distances, medoids):
        position, year = swap
        medoids[position] = year
    return medoids


def _greedy_start(distances: NDArray[np.float64], count: int) -> NDArray[np.int64]:
    """Add, one at a time, the medoid that lowers the total distance most."""
    medoids = np.empty(count, dtype=np.int64)
    nearest = np.full(len(distances), np.inf)
    for position in range(count):
        medoids[position] = _first_least(np.minimum(distances, nearest).sum(axis=1))
        nearest = np.minimum(nearest, distances[medoids[position]])
    return medoids


def _best_swap(distances: NDArray[np.float64], medoids: NDArray[np.int64]) -> tuple[int, int] | None:
    """The medoid's position and the year to put there, or None if no swap helps."""
    to_medoids = np.vstack([distances[medoids], np.full(len(distances), np.inf)])
    nearest, second = np.partition(to_medoids, 1, axis=0)[:2]
    members = np.equal.outer(to_medoids.argmin(axis=0), np.arange(len(medoids)))
    # By new medoid and year: the year's distance if its own medoid stays, and if it goes.
    if_stays = np.minimum(distances, nearest)
    if_goes = np.minimum(distances, second)
    totals = if_stays.sum(axis=1, keepdims=True) + (if_goes - if_stays) @ members
    year, position = divmod(_first_least(totals), len(medoids))
    return (position, year) if totals[year, position] < nearest.sum() * (1 - _ROUNDING) else None


def _first_least(totals: NDArray[np.float64]) -> int:
    """Ties are common, as in any cluster of two, and rounding would settle them differently on each processor."""
    return int(np.argmax(totals <= totals.min() * (1 + _ROUNDING)))


def backend_failure(backend: Backend) -> str | None:
    """Why `backend` cannot run in this environment, or None if it can."""
    if backend == "builtin":
        return None
    if int(np.__version__.split(".")[0]) >= 2:
        # Trying the import would print NumPy's own traceback about binary compatibility.
        return f"it needs NumPy 1, and this is NumPy {np.__version__}"
    try:
        _scikit_learn_extra(_distances(np.array([[0.0], [1.0], [5.0], [6.0]])), 2)
    except ImportError as error:
        return str(error)
    return None


def _scikit_learn_extra(distances: NDArray[np.float64], count: int) -> NDArray[np.int64]:
    with warnings.catch_warnings():
        # Its last release imports distutils, and warns that one medoid leaves nothing to swap.
        warnings.simplefilter("ignore")
        from sklearn_extra.cluster import KMedoids

        fitted = KMedoids(count, metric="precomputed", method="pam", init="build").fit(distances)
    return np.asarray(fitted.medoid_indices_, dtype=np.int64)
