"""A system with a given number of units in the market, laid out as arrays for the engines."""

from collections.abc import Mapping

import numpy as np

from market.dispatch.compiled import Floats, Integers, Records
from market.dispatch.merit_order import FREE_RANK, SUPPLIER
from market.dispatch.system import (
    DemandResponse,
    Dispatchable,
    Hydro,
    Renewable,
    Resource,
    Store,
    System,
    Unit,
)
from market.dispatch.weeks import HOURS_PER_DAY

_ROUNDING = 1e-10


class Fleet:
    """Each zone's merit order, and the resources whose energy is limited.

    A zone's merit order is a list of steps: must-run output, free output, one step for each
    marginal cost up to the cap, and unserved energy. The zones' steps lie end to end.
    """

    def __init__(self, system: System, counts: tuple[int, ...], extra_firm_mw: Mapping[str, float]) -> None:
        """Take the units in the market of each resource, and free firm MW by zone."""
        self.system, self.counts = system, counts
        self.peak_mw = sum(float(zone.load_mw.max()) for zone in system.zones)
        self.tolerance_mw = _ROUNDING * max(self.peak_mw, 100.0)
        """The largest difference that counts as rounding."""
        self.zone_index = {name: index for index, name in enumerate(system.zone_names)}
        present = [(index, each) for index, each in enumerate(system.resources) if counts[index]]
        present.sort(key=lambda entry: entry[1].name)  # so that the order of the input breaks no tie
        self.dispatchable = [(i, each) for i, each in present if isinstance(each, Dispatchable)]
        self.renewables = [(i, each) for i, each in present if isinstance(each, Renewable)]
        self.stores = [(i, each) for i, each in present if isinstance(each, Store)]
        self.budgeted = [(i, each) for i, each in self.dispatchable if has_budget(each)]
        self.limited: list[tuple[int, Dispatchable]] = [*self.stores, *self.budgeted]
        """Stores, then hydro and demand response: the order of every axis of limited energy."""
        limited = {index for index, _ in self.limited}
        offered = [(i, each) for i, each in self.dispatchable if i not in limited]
        self.step_cost, self.first_step = self._steps([each for _, each in offered])
        self.suppliers = self._suppliers(offered)
        """A record for each resource of the system; its MW are zero unless it is in a step."""
        self.step_mw = self._step_capacities(extra_firm_mw)
        """Each step's capacity with no outage, renewables apart."""
        self.link_ends = np.array(
            [[self.zone_index[link.from_zone], self.zone_index[link.to_zone]] for link in system.links],
            np.int64,
        ).reshape(-1, 2)
        self.link_mw = np.array(
            [[link.capacity_mw, link.reverse_capacity_mw] for link in system.links], np.float64
        ).reshape(-1, 2)

    @property
    def follows_merit_order(self) -> bool:
        """Whether no link and no limit on energy ties one zone's hour to another."""
        return not self.limited and not self.system.links

    def _steps(self, offered: list[Dispatchable]) -> tuple[Floats, Integers]:
        cap = self.system.price_cap_per_mwh
        costs: dict[str, set[float]] = {name: set() for name in self.zone_index}
        for resource in offered:
            if 0 < resource.variable_cost_per_mwh <= cap:
                costs[resource.zone].add(resource.variable_cost_per_mwh)
        orders = [[0.0, 0.0, *sorted(each), cap] for each in costs.values()]
        return np.concatenate(orders, dtype=float), np.cumsum([0, *map(len, orders)])

    def _suppliers(self, offered: list[tuple[int, Dispatchable]]) -> Records:
        suppliers = np.zeros(len(self.counts), SUPPLIER)
        suppliers["zone"] = [self.zone_index[each.zone] for each in self.system.resources]
        suppliers["count"] = self.counts
        suppliers["cost"] = [each.variable_cost_per_mwh for each in self.system.resources]
        suppliers["rank"] = FREE_RANK
        for index, resource in offered:
            supplier = suppliers[index]
            first, end = self.first_step[supplier["zone"] : supplier["zone"] + 2]
            priced = self.step_cost[first + FREE_RANK : end - 1]
            supplier["rank"] += np.searchsorted(priced, supplier["cost"])
            supplier["must_run_mw"] = must_run_mw(resource)
            if supplier["cost"] <= self.system.price_cap_per_mwh:
                supplier["flexible_mw"] = resource.market_mw - supplier["must_run_mw"]
        return suppliers

    def _step_capacities(self, extra_firm_mw: Mapping[str, float]) -> Floats:
        step_mw = np.zeros(len(self.step_cost))
        count, first = self.suppliers["count"], self.first_step[self.suppliers["zone"]]
        np.add.at(step_mw, first, count * self.suppliers["must_run_mw"])
        np.add.at(step_mw, first + self.suppliers["rank"], count * self.suppliers["flexible_mw"])
        for zone, firm_mw in extra_firm_mw.items():
            step_mw[self.first_step[self.zone_index[zone]] + FREE_RANK] += firm_mw
        return step_mw


def has_budget(resource: Resource) -> bool:
    """Tell whether a resource has a limit on energy for each week or day."""
    if isinstance(resource, DemandResponse):
        return resource.hours_per_day < HOURS_PER_DAY
    return isinstance(resource, Hydro)


def must_run_mw(resource: Dispatchable) -> float:
    """Give what one available unit makes at any price."""
    if not isinstance(resource, Unit):
        return 0.0
    share = 1.0 if resource.marginal_cost_per_mwh < 0 else resource.must_run_share
    return min(share * resource.capacity_mw, resource.market_mw)
