"""What one unit does at prices that it cannot move."""

from collections.abc import Mapping

import numpy as np

from market.dispatch.arbitrage import buy_slices
from market.dispatch.compiled import Floats, Integers, inner_sum, kernel
from market.dispatch.fleet import has_budget, must_run_mw
from market.dispatch.outages import Outages
from market.dispatch.system import (
    DemandResponse,
    Dispatchable,
    Hydro,
    Renewable,
    Resource,
    Store,
    in_year,
)
from market.dispatch.weeks import day_bounds, week_bounds

_WEAR_PER_MWH = 1e-9
"""Keeps a store from cycling for no gain."""


class PriceTaker:
    """One unit of a resource, with its own outages and foresight within each week."""

    def __init__(
        self,
        resource: Resource,
        seed: int,
        hours: int,
        unit: int = 0,
        maintenance: Mapping[str, Integers] | None = None,
    ) -> None:
        """`unit` is its number: it has the same outages as it would have in the market."""
        self.resource = resource
        units = [(0, resource, range(unit, unit + 1))] if isinstance(resource, Dispatchable) else []
        self._outages = Outages(units, maintenance or {}, seed, hours)

    def output_per_mw(self, price_per_mwh: Floats, year: int) -> Floats:
        """Give its most profitable net output in each hour. Prices may be negative."""
        resource = self.resource
        if isinstance(resource, Renewable):
            return in_year(resource.capacity_factor, year) * (price_per_mwh >= 0)
        if not isinstance(resource, Dispatchable) or resource.capacity_mw == 0:
            return np.zeros(len(price_per_mwh))
        outages = self._outages.draw(year)
        if not (isinstance(resource, Store) or has_budget(resource)):
            cost, capacity = float(resource.variable_cost_per_mwh), resource.capacity_mw
            least = must_run_mw(resource) if cost >= 0 else 0.0
            output = np.empty(len(price_per_mwh))
            _run_above_cost(
                _plain(price_per_mwh), outages, cost, resource.market_mw / capacity, least / capacity, output
            )
            return output
        available = np.ones(len(price_per_mwh))
        for _, start, end in outages.tolist():
            available[start:end] = 0
        if isinstance(resource, Store):
            return _trade(resource, available, price_per_mwh) / resource.capacity_mw
        return _spend_budget(resource, available, price_per_mwh, year) / resource.capacity_mw

    def rent_per_mw(self, output_per_mw: Floats, price_per_mwh: Floats) -> float:
        """Give revenue less variable cost for that output."""
        return self.totals_per_mw(output_per_mw, price_per_mwh)[1]

    def totals_per_mw(self, output_per_mw: Floats, price_per_mwh: Floats) -> tuple[float, float]:
        """Give the MWh generated, and the rent."""
        return _totals(_plain(output_per_mw), _plain(price_per_mwh), float(self.resource.variable_cost_per_mwh))


def _plain(values: Floats) -> Floats:
    """One layout for all callers, so that a kernel compiles once."""
    return values if values.flags.carray and values.dtype == np.float64 else np.array(values, dtype=np.float64)


@kernel
def _run_above_cost(price: Floats, outages: Integers, cost: float, most: float, least: float, output: Floats) -> None:
    for hour in range(len(price)):
        output[hour] = most if price[hour] > cost else least
    for spell in range(len(outages)):
        for hour in range(outages[spell, 1], min(outages[spell, 2], len(price))):
            output[hour] = 0.0


@kernel
def _totals(output: Floats, price: Floats, cost: float) -> tuple[float, float]:
    return _sums(output, price, cost)


@inner_sum
def _sums(output: Floats, price: Floats, cost: float) -> tuple[float, float]:
    generation = rent = 0.0
    for hour in range(len(price)):
        generation += max(output[hour], 0.0)
        rent += output[hour] * (price[hour] - cost)
    return generation, rent


def _trade(store: Store, available: Floats, price: Floats) -> Floats:
    """Offer two slices an hour: discharge given up, and charging."""
    hours, efficiency = len(price), store.round_trip_efficiency
    grid_mw = np.array([store.market_mw, store.charging_mw])
    stored_mw = grid_mw * [1, efficiency]
    if not stored_mw.all():
        return np.zeros(hours)
    # At a negative price a store gains by charging and discharging in turn within the hour,
    # so both slices get the mean rate of exchange, and cannot run at full power together.
    grid_per_stored = np.where(price[:, None] < 0, grid_mw.sum() / stored_mw.sum(), [1, 1 / efficiency])
    bought = buy_slices(
        (price[:, None] * grid_per_stored + [0, _WEAR_PER_MWH]).ravel(),
        (available[:, None] * stored_mw).ravel(),
        np.arange(0, 2 * hours + 1, 2),
        available * store.market_mw,
        float(store.energy_mwh),
        week_bounds(hours),
    )
    drawn = bought * grid_per_stored.ravel()
    return available * store.market_mw - drawn[0::2] - drawn[1::2]


def _spend_budget(resource: Dispatchable, available: Floats, price: Floats, year: int) -> Floats:
    """Spend each day's or week's energy on its dearest hours, the earliest first among equals."""
    bounds, budget = energy_budgets(resource, year, len(price))
    wanted = np.flatnonzero((price > resource.variable_cost_per_mwh) & (available > 0))
    period = np.searchsorted(bounds, wanted, side="right") - 1
    wanted = wanted[np.lexsort((-price[wanted], period))]
    hours_before = np.arange(len(wanted)) - np.searchsorted(period, period)
    output = np.zeros(len(price))
    power = resource.market_mw
    output[wanted] = np.clip(budget[period] - hours_before * power, 0, power)
    return output


def energy_budgets(resource: Dispatchable, year: int, hours: int) -> tuple[Integers, Floats]:
    """Give the bounds of the periods over which a unit's energy is limited, and the MWh of each."""
    if isinstance(resource, Hydro):
        weeks = week_bounds(hours)
        return weeks, np.add.reduceat(in_year(resource.inflow_mw, year), weeks[:-1])
    if isinstance(resource, DemandResponse):
        days = day_bounds(hours)
        return days, np.full(len(days) - 1, resource.hours_per_day * resource.market_mw, float)
    raise TypeError(f"{resource.name} has no energy budget.")
