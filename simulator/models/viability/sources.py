"""The sources of rents: Hurdle's own dispatch, and hourly prices from elsewhere."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from market.capacity_gap import capacity_gap_mw
from market.dispatch.compiled import Floats
from market.dispatch.dispatcher import Dispatcher
from market.dispatch.firm_capacity import short_hours_with_firm_mw
from market.dispatch.price_takers import PriceTakers
from market.dispatch.results import DearHours, hours_from
from market.dispatch.system import Resource
from simulator.inputs.series import Span
from simulator.models.viability.market import MarketLayout, MarketYears

# Other tools round their prices, and add small costs to break ties, so a short hour may miss the cap a little.
NEAR_CAP = 1e-4


class DispatchRents:
    """Rents from a dispatcher whose system holds the `candidates` as resources."""

    def __init__(self, dispatcher: Dispatcher, candidates: Sequence[str], years: int) -> None:
        self.dispatcher, system = dispatcher, dispatcher.system
        self._year_factor = Span(system.hours).year_factor
        self._columns = [system.resource_names.index(name) for name in candidates]
        zones = {name: system.resources[column].zone for name, column in zip(candidates, self._columns, strict=True)}
        self.layout = MarketLayout(zones, system.zone_names, system.price_cap_per_mwh, years, system.climates)

    def run(self, units: Mapping[str, int], years: NDArray[np.int64], dear_from_per_mwh: float) -> MarketYears:
        """Dispatch `years` with these `units` in the market."""
        watch = tuple(self.layout.candidate_zones)
        results = self.dispatcher.run(years, in_market=units, watch=watch, dear_from_per_mwh=dear_from_per_mwh)
        yearly = results.yearly
        figures = {
            "lole_hours": yearly.short_hours * self._year_factor,
            "eens_mwh": yearly.unserved_mwh * self._year_factor,
            "hours_at_cap": yearly.hours_at_cap * self._year_factor,
            "mean_price_per_mwh": yearly.mean_price_per_mwh,
        }
        assert results.dear_hours is not None  # a threshold was given
        rents = np.nan_to_num(results.rent_per_mw[:, self._columns])
        return MarketYears(rents, yearly.next_rent_per_mw, results.dear_hours, figures, self._year_factor)

    def capacity_gap_mw(
        self, units: Mapping[str, int], figures: Mapping[str, Floats], standard_hours: Floats
    ) -> Floats:
        """The firm MW that each zone lacks, given the zone `figures` of a full run with these `units`."""
        lole = figures["lole_hours"]
        short_hours_with = short_hours_with_firm_mw(self.dispatcher, units, np.flatnonzero(lole.any(axis=1)))

        def lole_hours_with(firm_mw: Floats) -> Floats:
            if not firm_mw.any():
                return np.asarray(lole.mean(axis=0))
            return short_hours_with(firm_mw) * self._year_factor / len(lole)

        mean_depth_mw = figures["eens_mwh"].sum(axis=0) / np.maximum(lole.sum(axis=0), 1)
        return capacity_gap_mw(lole_hours_with, standard_hours, mean_depth_mw)


@dataclass(frozen=True)
class HourlyPrices:
    """A market's results by year, zone and hour."""

    price_per_mwh: Floats
    unserved_mwh: Floats | None = None


PriceSource = Callable[[Mapping[str, int], NDArray[np.int64]], HourlyPrices]
"""Gives the prices of some years, with some units in the market."""


class PriceTakerRents:
    """Rents from hourly prices alone. Every candidate takes them as they are, with the outages of one unit."""

    def __init__(self, layout: MarketLayout, resources: Sequence[Resource], prices: PriceSource, seed: int) -> None:
        self.layout, self._resources, self._prices, self._seed = layout, resources, prices, seed

    def run(self, units: Mapping[str, int], years: NDArray[np.int64], dear_from_per_mwh: float) -> MarketYears:
        """Value each candidate at the prices of `years`."""
        layout, hourly = self.layout, self._prices(units, years)
        at_cap = hourly.price_per_mwh >= layout.price_cap_per_mwh * (1 - NEAR_CAP)
        prices = np.where(at_cap, layout.price_cap_per_mwh, hourly.price_per_mwh)
        takers = PriceTakers(self._resources, layout.zones, self._seed, prices.shape[2])
        rents, dear = np.zeros((len(years), len(self._resources))), []
        for row, year in enumerate(years):
            hours = hours_from(prices[row], dear_from_per_mwh)
            _, rents[row], outputs = takers.take(prices[row], int(year), hours)
            dear.append(DearHours.of_one_year(hours, prices[row], outputs, outputs))
        totals: dict[str, NDArray[np.bool_] | Floats] = {"hours_at_cap": at_cap}
        if hourly.unserved_mwh is not None:
            totals = {"lole_hours": hourly.unserved_mwh > 0, "eens_mwh": hourly.unserved_mwh, **totals}
        factor = Span(prices.shape[2]).year_factor
        figures = {key: values.sum(axis=2) * factor for key, values in totals.items()}
        figures["mean_price_per_mwh"] = prices.mean(axis=2)
        return MarketYears(rents, rents, DearHours.joined(dear), figures, factor)
