"""What one unit does at prices that it cannot move."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from market.dispatch.arbitrage import buy_slices
from market.dispatch.compiled import Floats, Integers, Records, inner_sum, kernel
from market.dispatch.fleet import has_budget, must_run_mw
from market.dispatch.outages import Outages, units_out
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

_OFFER = np.dtype(
    [("column", np.int64), ("zone", np.int64), ("cost", np.float64), ("most", np.float64), ("least", np.float64)]
)
"""A unit with no limit on energy: its cost, and its output per MW above that cost and otherwise."""


class Takings(NamedTuple):
    """What price takers make of a year, per MW. The last axis is the resource."""

    generation_mwh: Floats
    rent: Floats
    """Revenue less variable cost."""
    output: Floats
    """The net output in each of the hours asked for."""


class PriceTakers:
    """One unit of each resource, with its own outages and foresight within each week."""

    def __init__(
        self,
        resources: Sequence[Resource],
        zones: Sequence[str],
        seed: int,
        hours: int,
        units: Sequence[int] | None = None,
        maintenance: Mapping[str, Integers] | None = None,
    ) -> None:
        """`units` are their numbers, by default 0: each has the same outages as it would have in the market."""
        self._resources = resources
        self._zones = [zones.index(each.zone) for each in resources]
        failing = [
            (column, each, range(unit, unit + 1))
            for column, (each, unit) in enumerate(zip(resources, units or [0] * len(resources), strict=True))
            if isinstance(each, Dispatchable) and each.capacity_mw
        ]
        self._outages = Outages(failing, maintenance or {}, seed, hours)
        plain = {column: each for column, each, _ in failing if not (isinstance(each, Store) or has_budget(each))}
        self._offers = np.array([(at, self._zones[at], *_offer(each)) for at, each in plain.items()], _OFFER)
        self._others = [column for column in range(len(resources)) if column not in plain]

    def take(self, price_per_mwh: Floats, year: int, hours: Integers) -> Takings:
        """Let each run as is most profitable at these prices, by zone and hour. Prices may be negative."""
        price_per_mwh, outages = _plain(price_per_mwh), self._outages.draw(year)
        found = np.empty((2 + len(hours), len(self._resources)))
        _take_by_offer(self._offers, outages, price_per_mwh, hours, found)
        for column in self._others:
            resource, price = self._resources[column], price_per_mwh[self._zones[column]]
            available = 1 - units_out(outages, column, len(price))
            output = _plain(_output_per_mw(resource, available, price, year))
            found[:2, column] = _totals(output, price, float(resource.variable_cost_per_mwh))
            found[2:, column] = output[hours]
        return Takings(found[0], found[1], found[2:])


def _offer(resource: Dispatchable) -> tuple[float, float, float]:
    cost = resource.variable_cost_per_mwh
    least_mw = must_run_mw(resource) if cost >= 0 else 0.0
    return cost, resource.market_mw / resource.capacity_mw, least_mw / resource.capacity_mw


def _plain(values: Floats) -> Floats:
    """One layout for all callers, so that a kernel compiles once."""
    return values if values.flags.carray and values.dtype == np.float64 else np.array(values, np.float64, order="C")


@kernel
def _take_by_offer(offers: Records, outages: Integers, prices: Floats, hours: Integers, found: Floats) -> None:
    """Fill each offer's column of `found` with its generation, its rent, and its output in `hours`."""
    output = np.empty(prices.shape[1])
    for offer in offers:
        price, column, cost, most, least = prices[offer.zone], offer.column, offer.cost, offer.most, offer.least
        for hour in range(len(price)):
            output[hour] = most if price[hour] > cost else least
        for spell in range(len(outages)):
            if outages[spell, 0] == column:
                for hour in range(outages[spell, 1], min(outages[spell, 2], len(price))):
                    output[hour] = 0.0
        found[0, column], found[1, column] = _sums(output, price, cost)
        for row in range(len(hours)):
            found[2 + row, column] = output[hours[row]]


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


def _output_per_mw(resource: Resource, available: Floats, price: Floats, year: int) -> Floats:
    """Give the hourly output of a resource that the weather, a store or a budget limits."""
    if isinstance(resource, Renewable):
        return in_year(resource.capacity_factor, year) * (price >= 0)
    if not isinstance(resource, Dispatchable) or resource.capacity_mw == 0:
        return np.zeros(len(price))
    if isinstance(resource, Store):
        return _trade(resource, available, price) / resource.capacity_mw
    return _spend_budget(resource, available, price, year) / resource.capacity_mw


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
