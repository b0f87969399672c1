"""Which method solves a fleet's weeks, and the steps that all methods share."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Literal, Protocol

import numpy as np

from market.dispatch.compiled import Floats, Integers
from market.dispatch.fleet import Fleet
from market.dispatch.flow_solver import FlowSolver
from market.dispatch.network import WeekNetwork, Weeks
from market.dispatch.operation import Engine, Schedule
from market.dispatch.outages import units_out
from market.dispatch.price_takers import energy_budgets
from market.dispatch.prices import price_weeks
from market.dispatch.sharing import share_ties
from market.dispatch.single_store import SingleStore
from market.dispatch.system import DemandResponse, Dispatchable
from market.dispatch.weeks import HOURS_PER_WEEK, week_bounds

EngineName = Literal["fast", "exact"]


class Solver(Protocol):
    """Finds a least-cost schedule for weeks of one length."""

    def solve(self, weeks: Weeks) -> None:
        """Fill in the weeks' supply and flows."""


def make_engine(name: EngineName, fleet: Fleet) -> Engine | None:
    """Give the engine for one thread, or None where the merit order alone is the answer."""
    if name == "exact":
        return WeeklyEngine(fleet, _linear_program)
    if fleet.follows_merit_order:
        return None
    one_store = len(fleet.zone_index) == len(fleet.stores) == len(fleet.limited) == 1
    return WeeklyEngine(fleet, SingleStore if one_store else FlowSolver)


def _linear_program(network: WeekNetwork) -> Solver:
    from market.dispatch.exact import LinearProgram  # HiGHS is slow to load, and seldom needed

    return LinearProgram(network)


class WeeklyEngine:
    """Solves a year week by week, then sets prices and shares ties by the common rules."""

    def __init__(self, fleet: Fleet, solver: Callable[[WeekNetwork], Solver]) -> None:
        """Prepare the ordinary weeks and, if it is longer, the last."""
        self._fleet = fleet
        hours = fleet.system.hours
        last_week = int(week_bounds(hours)[-2]) if hours % HOURS_PER_WEEK else hours
        spans = [span for span in (slice(0, last_week), slice(last_week, hours)) if span.stop > span.start]
        self._stretches = [_Stretch(fleet, span, solver) for span in spans]
        self._schedule = Schedule(
            supply_mw=np.empty((hours, len(fleet.zone_index))),
            price_per_mwh=np.empty((hours, len(fleet.zone_index))),
            flow_mw=np.empty((hours, len(fleet.link_ends))),
            limited_mw=np.empty((hours, len(fleet.limited))),
            stored_mwh=np.empty((hours, len(fleet.stores))),
        )

    def schedule(self, year: int, load: Floats, tops: Floats, outages: Integers) -> Schedule:
        """Solve a year. The next call overwrites the result."""
        fleet, plan = self._fleet, self._schedule
        plan.unproved_weeks = sum(stretch.solve(year, load, tops, outages, plan) for stretch in self._stretches)
        if len(fleet.link_ends):
            share_ties(
                fleet.step_cost,
                fleet.first_step,
                fleet.link_ends,
                fleet.link_mw,
                tops,
                plan.price_per_mwh,
                fleet.tolerance_mw,
                plan.supply_mw,
                plan.flow_mw,
            )
        return plan


class _Stretch:
    """Consecutive weeks of one length."""

    def __init__(self, fleet: Fleet, span: slice, solver: Callable[[WeekNetwork], Solver]) -> None:
        self._fleet, self._span = fleet, span
        hours = span.stop - span.start
        self._weeks = max(hours // HOURS_PER_WEEK, 1)
        self._network = WeekNetwork(fleet, hours // self._weeks)
        self._solver = solver(self._network)
        self._is_fast = solver is not _linear_program
        self._upper = np.tile(self._network.upper, (self._weeks, 1))
        self._flow = np.empty_like(self._upper)

    @cached_property
    def _fallback(self) -> Solver:
        return _linear_program(self._network) if self._is_fast else FlowSolver(self._network)

    def solve(self, year: int, load: Floats, tops: Floats, outages: Integers, plan: Schedule) -> int:
        """Fill in these hours of the plan, and count the weeks that neither engine proves optimal."""
        available = [self._available_units(index, resource, outages) for index, resource in self._fleet.limited]
        self._limit_power(available)
        self._limit_energy(year, available[len(self._fleet.stores) :])
        np.minimum(self._upper, self._network.out_of_reach_mwh, out=self._upper)
        weeks = Weeks(self._by_week(load), self._by_week(tops), self._upper, self._by_week(plan.supply_mw), self._flow)
        prices = self._by_week(plan.price_per_mwh)
        self._solver.solve(weeks)
        unproved = 0
        for week in price_weeks(self._network, weeks, prices):
            self._fallback.solve(weeks.only(week))
            unproved += len(price_weeks(self._network, weeks.only(week), prices[week : week + 1]))
        if len(self._fleet.limited) > 1 and len(self._fleet.link_ends) and not self._is_fast:
            self._choose_among_stores(weeks)
        self._read_flows(plan)
        return unproved

    def _choose_among_stores(self, weeks: Weeks) -> None:
        """Where a week is short, take the fast engine's schedule once it is proved to cost as little.

        Which of several stores serves an hour changes neither cost nor prices, but it changes the
        zones' deficits, and so their shares of a shortage. Both engines must choose alike.
        """
        offered = weeks.tops[..., self._fleet.first_step[1:] - 2]
        short = np.flatnonzero((weeks.supply > offered + self._fleet.tolerance_mw).any(axis=(1, 2)))
        if len(short):
            other = replace(weeks, supply=np.empty_like(weeks.supply), flow=np.empty_like(weeks.flow))
            FlowSolver(self._network).solve(other)
            proved = np.setdiff1d(short, price_weeks(self._network, other, np.empty_like(weeks.supply)))
            weeks.supply[proved], weeks.flow[proved] = other.supply[proved], other.flow[proved]

    def _by_week(self, hourly: Floats) -> Floats:
        return hourly[self._span].reshape(self._weeks, self._network.hours, *hourly.shape[1:])

    def _available_units(self, index: int, resource: Dispatchable, outages: Integers) -> Floats | None:
        """Count a resource's units in each hour of the year; None if they are never out."""
        if not resource.forced_outage_rate and not resource.maintenance_weeks:
            return None
        return self._fleet.counts[index] - units_out(outages, index, self._fleet.system.hours)

    def _limit_power(self, available: list[Floats | None]) -> None:
        fleet, network = self._fleet, self._network
        upper = network.by_hour(self._upper)
        for place, (_, resource) in enumerate(fleet.limited):
            if (hourly := available[place]) is not None:
                units = self._by_week(hourly)
                upper[..., network.outputs.start + place] = units * resource.market_mw
                if place < len(fleet.stores):
                    upper[..., network.charging.start + place] = units * fleet.stores[place][1].charging_mw

    def _limit_energy(self, year: int, available: list[Floats | None]) -> None:
        """Set the budgets. Hydro units share their water, but demand response that is out all day lends no hours."""
        fleet, network = self._fleet, self._network
        upper = self._upper[:, network.hours * network.arcs_per_hour :]
        for owner, (index, resource) in enumerate(fleet.budgeted):
            bounds, mwh = energy_budgets(resource, year, fleet.system.hours)
            if isinstance(resource, DemandResponse) and (hourly := available[owner]) is not None:
                mwh = mwh * np.maximum.reduceat(hourly, bounds[:-1])
            else:
                mwh = mwh * fleet.counts[index]
            first, end = np.searchsorted(bounds, [self._span.start, self._span.stop])
            upper[:, network.budget_owner == owner] = mwh[first:end].reshape(self._weeks, -1)

    def _read_flows(self, plan: Schedule) -> None:
        network, stores = self._network, len(self._fleet.stores)
        flow = network.by_hour(self._flow)
        self._by_week(plan.flow_mw)[:] = flow[..., network.links]
        limited, stored = self._by_week(plan.limited_mw), self._by_week(plan.stored_mwh)
        limited[:] = flow[..., network.outputs]
        limited[..., :stores] -= flow[..., network.charging]
        half_full = np.array([self._fleet.counts[index] * store.energy_mwh / 2 for index, store in self._fleet.stores])
        np.add(flow[..., network.carried], half_full - network.half_full_mwh, out=stored)
        stored[:, -1] = half_full
