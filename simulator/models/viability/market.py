"""How the viability model gets its rents: one small interface, and the clustering that spares calls to it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from market.clustering import Backend, Clusters, cluster
from market.dispatch.results import DearHours
from market.earnings import Earnings, without_rounding
from market.price_cap import PriceCap
from market.units import KW_PER_MW

YEARS_IN_A_BATCH = 200  # bounds the memory that the dear hours of a short system take
ZONE_YEARS_IN_A_BATCH = 2000  # and that of the hourly prices of many zones
_CACHE_BYTES = 32 * 2**20


@dataclass(frozen=True)
class MarketYears:
    """What a source of rents returns for the years that it was asked for, in that order."""

    rent_per_mw: NDArray[np.float64]
    """By year and candidate, at the source's own cap: of its units in the market, if it has any."""
    next_rent_per_mw: NDArray[np.float64]
    """The same for its next unit, as a price taker."""
    dear: DearHours
    zone_figures: Mapping[str, NDArray[np.float64]]
    """Whatever else it knows, by year and zone, under its key in the summary, such as `lole_hours`."""
    year_factor: float = 1.0
    """What turns the rents of the simulated span into those of a year."""


@dataclass(frozen=True)
class MarketLayout:
    """What stays the same in all runs of a source of rents."""

    candidate_zones: Mapping[str, str]
    """Each candidate's zone, in the order of the results."""
    zones: tuple[str, ...]
    price_cap_per_mwh: float
    years: int
    climate_years: int = 1
    repeats: int = 1
    """How often each year of given prices comes round within `years`."""


class RentSource(Protocol):
    """A market for one target year: the dispatch, given prices, or a user's function."""

    layout: MarketLayout

    def run(self, units: Mapping[str, int], years: NDArray[np.int64], dear_from_per_mwh: float) -> MarketYears:
        """Simulate `years` with these `units` in the market. A year has the same outages in every call."""


@dataclass(frozen=True)
class MarketRun:
    """A source's results once the price cap has been walked."""

    earnings: Earnings
    zone_figures: Mapping[str, NDArray[np.float64]]


def run_market(
    source: RentSource, price_cap: PriceCap, units: Mapping[str, int], years: NDArray[np.int64] | None = None
) -> MarketRun:
    """Simulate `years`, by default all, and correct the rents for every cap that a year could start with."""
    layout = source.layout
    chosen = np.arange(layout.years) if years is None else years
    zone_of = np.array([layout.zones.index(zone) for zone in layout.candidate_zones.values()], dtype=np.int64)
    names = tuple(layout.candidate_zones)
    any_in_market = np.array([units.get(name, 0) > 0 for name in names])
    rents, next_rents, rises, figures = [], [], [], []
    size = max(1, min(YEARS_IN_A_BATCH, ZONE_YEARS_IN_A_BATCH // len(layout.zones)))
    for start in range(0, len(chosen), size):
        batch = chosen[start : start + size]
        result = source.run(units, batch, price_cap.dear_from(layout.price_cap_per_mwh))
        walk = price_cap.walk(result.dear, len(batch), zone_of, layout.price_cap_per_mwh)
        per_kw = result.year_factor / KW_PER_MW
        inside = without_rounding((result.rent_per_mw[:, None] + walk.correction_per_mw) * per_kw)
        outside = without_rounding((result.next_rent_per_mw[:, None] + walk.next_correction_per_mw) * per_kw)
        rents.append(np.where(any_in_market, inside, outside))
        next_rents.append(outside)
        rises.append(walk.rises)
        figures.append(result.zone_figures)
    earnings = Earnings(
        names,
        np.concatenate(rents),
        np.concatenate(next_rents),
        np.concatenate(rises),
        layout.climate_years,
        layout.repeats,
    )
    return MarketRun(earnings, {key: np.concatenate([part[key] for part in figures]) for key in figures[0]})


@dataclass(frozen=True)
class Clustering:
    """How many years stand for all, and for how many iterations before they are chosen anew."""

    medoids: int
    refresh_every: int
    backend: Backend = "builtin"


_Units = tuple[tuple[str, int], ...]


class TargetMarket:
    """One target year's market. It simulates a fleet only if it has not just done so."""

    def __init__(self, source: RentSource, price_cap: PriceCap) -> None:
        self.source, self._price_cap = source, price_cap
        self.simulated_years = 0
        layout = source.layout
        bytes_each = 8 * layout.years * len(price_cap.levels) * (2 * len(layout.candidate_zones) + 1)
        remember = lru_cache(max(2, _CACHE_BYTES // bytes_each))
        self._full_run, self._estimate = remember(self._simulate), remember(self._simulate_medoids)
        self._clustered: tuple[_Units, Clusters, Earnings] | None = None

    def full_run(self, units: Mapping[str, int]) -> MarketRun:
        """All Monte Carlo years with these units in the market."""
        return self._full_run(tuple(units.items()))

    def refresh_clusters(self, units: Mapping[str, int], clustering: Clustering) -> None:
        """Choose the medoids anew, by the candidates' yearly rents in a full run."""
        earnings = self.full_run(units).earnings
        clusters = cluster(earnings.rent_per_kw[:, 0], clustering.medoids, clustering.backend)
        self._clustered = (tuple(units.items()), clusters, earnings)
        self._estimate.cache_clear()

    def is_clustered_on(self, units: Mapping[str, int]) -> bool:
        """Whether the medoids were chosen with these units in the market."""
        return self._clustered is not None and self._clustered[0] == tuple(units.items())

    def estimate(self, units: Mapping[str, int]) -> Earnings:
        """All years, as far as the medoids tell."""
        return self._estimate(tuple(units.items()))

    def _simulate(self, units: _Units, years: NDArray[np.int64] | None = None) -> MarketRun:
        run = run_market(self.source, self._price_cap, dict(units), years)
        self.simulated_years += run.earnings.years
        return run

    def _simulate_medoids(self, units: _Units) -> Earnings:
        if self._clustered is None:
            raise RuntimeError("the years must be clustered before their medoids can be simulated")
        clustered_units, clusters, earnings = self._clustered
        if units == clustered_units:
            return earnings
        return self._simulate(units, clusters.medoids).earnings.spread_over(clusters.cluster_of)
