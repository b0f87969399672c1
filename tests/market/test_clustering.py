from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from market.clustering import backend_failure, cluster
from market.earnings import Earnings


def rents(seed, years=200):
    return np.random.default_rng(seed).lognormal(3, 1, (years, 1)) + np.random.default_rng(seed + 99).random((years, 3))


def test_clear_groups_get_their_middle_years():
    clusters = cluster(np.array([[1.0], [2], [3], [50], [51], [52], [53], [54], [900]]), 3)
    assert clusters.medoids.tolist() == [1, 5, 8]
    assert np.bincount(clusters.cluster_of).tolist() == [3, 5, 1]
    assert clusters.total_distance == 2 + 6


@pytest.mark.parametrize("count", [1, 2, 4])
def test_no_single_swap_improves_the_medoids(count):
    features = rents(count, 25)
    distances, clusters = cdist(features, features), cluster(features, count)
    neighbours = [[*kept, year] for kept in combinations(clusters.medoids, count - 1) for year in range(25)]
    best = min(distances[medoids].min(axis=0).sum() for medoids in neighbours)
    assert clusters.total_distance == pytest.approx(best)


def test_alike_years_need_fewer_medoids():
    clusters = cluster(np.array([[5.0], [5], [7], [5]]), 3)
    assert (clusters.medoids.tolist(), clusters.cluster_of.tolist()) == ([0, 2], [0, 0, 1, 0])


@pytest.mark.sklearn_extra
@pytest.mark.parametrize("seed", range(5))
def test_both_backends_reach_the_same_objective(seed):
    if reason := backend_failure("scikit-learn-extra"):
        pytest.skip(f"scikit-learn-extra cannot run here: {reason}")
    ours, theirs = (cluster(rents(seed), 10, backend) for backend in ("builtin", "scikit-learn-extra"))
    assert ours.total_distance == pytest.approx(theirs.total_distance, rel=1e-9)


def test_a_medoid_weighs_as_much_as_its_cluster():
    clusters = cluster(np.array([[1.0], [100], [2], [6]]), 2)
    rents = np.array([30.0, 3]).reshape(2, 1, 1)
    medoids = Earnings(("gas",), rents, rents, np.zeros((2, 1), int))
    assert medoids.spread_over(clusters.cluster_of).rents_of("gas")[:, 0].tolist() == [3, 30, 3, 3]


@pytest.mark.parametrize("seed", range(10))
def test_rounding_does_not_decide_between_equally_good_medoids(seed):
    # Either year of a cluster of two stands for it as well as the other.
    features = rents(seed, 24)
    noise = np.random.default_rng(seed).normal(1, 1e-14, (8, *features.shape))
    assert len({tuple(cluster(features * each, 10).medoids) for each in noise}) == 1
