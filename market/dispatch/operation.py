"""One year of operation: from outages and weather to output, flows and prices in each hour."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from market.dispatch.compiled import Floats, Integers
from market.dispatch.fleet import Fleet
from market.dispatch.merit_order import FREE_RANK, follow_merit_order, locate, stack_offers, supplier_output
from market.dispatch.outages import Outages
from market.dispatch.system import Renewable, in_year


@dataclass
class Schedule:
    """What an engine decides. The first axis of every array is the hour."""

    supply_mw: Floats
    """By zone: output along the merit order, unserved energy included."""
    price_per_mwh: Floats
    flow_mw: Floats
    limited_mw: Floats
    """The net output of each store, reservoir and limited demand response."""
    stored_mwh: Floats
    unproved_weeks: int = 0


class Engine(Protocol):
    """A way to find the least-cost schedule of a fleet. One thread uses it at a time."""

    def schedule(self, year: int, load: Floats, tops: Floats, outages: Integers) -> Schedule:
        """Solve a year, given hours x zones of load and hours x steps of offers."""


@dataclass(frozen=True)
class Operation:
    """A solved year. The last axis is the hour; the next year overwrites the arrays."""

    fleet: Fleet
    year: int
    outages: Integers
    load_mw: Floats
    price_per_mwh: Floats
    position: Floats
    """Each zone's place on its merit order, in steps."""
    unserved_mw: Floats
    spill_mw: Floats
    flow_mw: Floats
    limited_mw: Floats
    stored_mwh: Floats
    unproved_weeks: int

    def output_mw(self, index: int, hours: Integers) -> Floats:
        """Give the net output of one resource in the chosen hours."""
        for row, (limited, _) in enumerate(self.fleet.limited):
            if limited == index:
                return np.asarray(self.limited_mw[row, hours])
        resource = self.fleet.system.resources[index]
        if not isinstance(resource, Renewable):
            return supplier_output(self.fleet.suppliers, index, self.outages, self.position, hours)
        running = np.clip(self.position[self.fleet.zone_index[resource.zone], hours] - FREE_RANK, 0, 1)
        each = resource.capacity_mw * in_year(resource.capacity_factor, self.year)[hours]
        return np.asarray(self.fleet.counts[index] * each * running)


class Operator:
    """Solves the years of one fleet one after another, in working arrays of its own."""

    def __init__(self, fleet: Fleet, outages: Outages, engine: Engine | None) -> None:
        """With no engine, each zone follows its own merit order in every hour."""
        self._fleet, self._outages, self._engine = fleet, outages, engine
        zones, hours = len(fleet.system.zones), fleet.system.hours
        self._load, self._renewable = np.empty((2, zones, hours))
        self._tops = np.empty((hours, len(fleet.step_cost)))
        self._found = np.empty((4, zones, hours))

    def operate(self, year: int) -> Operation:
        """Dispatch one Monte Carlo year."""
        fleet = self._fleet
        outages = self._outages.draw(year)
        self._take_weather(year)
        plan = self._schedule(self._engine, year, outages) if self._engine else None
        if plan is None:
            steps = fleet.step_mw, fleet.step_cost, fleet.first_step, fleet.suppliers
            follow_merit_order(*steps, outages, self._renewable, self._load, fleet.tolerance_mw, self._found)
        price, position, unserved, spill = self._found
        nothing = self._load[:0]
        return Operation(
            fleet=fleet,
            year=year,
            outages=outages,
            load_mw=self._load,
            price_per_mwh=price,
            position=position,
            unserved_mw=unserved,
            spill_mw=spill,
            flow_mw=plan.flow_mw.T if plan else nothing,
            limited_mw=plan.limited_mw.T if plan else nothing,
            stored_mwh=plan.stored_mwh.T if plan else nothing,
            unproved_weeks=plan.unproved_weeks if plan else 0,
        )

    def _schedule(self, engine: Engine, year: int, outages: Integers) -> Schedule:
        fleet = self._fleet
        stack_offers(fleet.step_mw, fleet.first_step, fleet.suppliers, outages, self._renewable, self._tops)
        plan = engine.schedule(year, np.ascontiguousarray(self._load.T), self._tops, outages)
        locate(self._tops, fleet.step_cost, fleet.first_step, plan.supply_mw, fleet.tolerance_mw, self._found)
        self._found[0] = plan.price_per_mwh.T
        return plan

    def _take_weather(self, year: int) -> None:
        fleet = self._fleet
        for row, zone in enumerate(fleet.system.zones):
            self._load[row] = in_year(zone.load_mw, year)
        self._renewable.fill(0)
        for index, renewable in fleet.renewables:
            installed = fleet.counts[index] * renewable.capacity_mw
            factor = in_year(renewable.capacity_factor, year)
            self._renewable[fleet.zone_index[renewable.zone]] += installed * factor
