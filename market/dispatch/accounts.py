"""A year's totals: costs, shortage, and what each resource and link earns."""

import numpy as np

from market.dispatch.compiled import Floats, Integers, Records, inner_sum, kernel
from market.dispatch.fleet import Fleet
from market.dispatch.merit_order import FREE_RANK
from market.dispatch.operation import Operation
from market.dispatch.results import HourlyResults, YearlyFigures
from market.dispatch.system import Unit, in_year

SAME_PRICE = 1e-9
"""Prices that differ by less than this share are equal."""


class Accounts:
    """Writes the years of one fleet into the rows of a run's figures."""

    def __init__(self, fleet: Fleet, figures: YearlyFigures) -> None:
        """Take the fleet, and the figures to fill."""
        self._fleet, self._figures = fleet, figures
        self._emission_rates = np.array(
            [each.emissions_t_per_mwh if isinstance(each, Unit) else 0 for each in fleet.system.resources]
        )

    def enter(self, row: int, operation: Operation) -> None:
        """Fill one row."""
        fleet, figures = self._fleet, self._figures
        figures.unproved_weeks[row] = operation.unproved_weeks
        self._enter_zones(row, operation)
        generation, revenue = figures.generation_mwh[row], figures.revenue[row]
        _sum_suppliers(
            fleet.suppliers,
            operation.outages,
            operation.position,
            operation.price_per_mwh,
            generation,
            revenue,
        )
        self._enter_renewables(row, operation)
        self._enter_limited(row, operation)
        self._enter_links(row, operation)
        costs = generation * fleet.suppliers["cost"]
        figures.rent[row] = revenue - costs
        unserved = figures.unserved_mwh[row].sum()
        figures.system_cost[row] = costs.sum() + unserved * fleet.system.price_cap_per_mwh
        np.add.at(figures.emissions_t[row], fleet.suppliers["zone"], generation * self._emission_rates)

    def _enter_zones(self, row: int, operation: Operation) -> None:
        figures = self._figures
        totals = np.empty((7, len(operation.load_mw)))
        figures.any_short_hours[row], figures.any_hours_at_cap[row] = _sum_zones(
            operation.load_mw,
            operation.price_per_mwh,
            operation.unserved_mw,
            operation.spill_mw,
            self._fleet.system.price_cap_per_mwh * (1 - SAME_PRICE),
            totals,
        )
        (
            figures.short_hours[row],
            figures.hours_at_cap[row],
            figures.unserved_mwh[row],
            figures.mean_price_per_mwh[row],
            figures.load_mwh[row],
            figures.consumer_payment[row],
            figures.spill_mwh[row],
        ) = totals

    def _enter_renewables(self, row: int, operation: Operation) -> None:
        fleet, figures = self._fleet, self._figures
        for index, renewable in fleet.renewables:
            zone = fleet.zone_index[renewable.zone]
            installed = fleet.counts[index] * renewable.capacity_mw
            available = installed * in_year(renewable.capacity_factor, operation.year)
            used, curtailed, revenue = _sum_renewable(
                available, operation.position[zone], operation.price_per_mwh[zone]
            )
            figures.generation_mwh[row, index] = used
            figures.curtailed_mwh[row, index] = curtailed
            figures.revenue[row, index] = revenue
            figures.curtailment_mwh[row, zone] += curtailed

    def _enter_limited(self, row: int, operation: Operation) -> None:
        figures = self._figures
        for (index, resource), output in zip(self._fleet.limited, operation.limited_mw, strict=True):
            price = operation.price_per_mwh[self._fleet.zone_index[resource.zone]]
            given, taken, revenue = _sum_both_ways(np.ascontiguousarray(output), price)
            figures.generation_mwh[row, index] = given
            figures.charging_mwh[row, index] = taken
            figures.revenue[row, index] = revenue

    def _enter_links(self, row: int, operation: Operation) -> None:
        figures, price = self._figures, operation.price_per_mwh
        for link, (start, end) in enumerate(self._fleet.link_ends):
            spread = price[end] - price[start]
            forward, reverse, rent = _sum_both_ways(np.ascontiguousarray(operation.flow_mw[link]), spread)
            figures.forward_mwh[row, link] = forward
            figures.reverse_mwh[row, link] = reverse
            figures.congestion_rent[row, link] = rent
            figures.congested_hours[row, link] = np.count_nonzero(abs(spread) > SAME_PRICE * price[end])


def hourly_results(operation: Operation) -> HourlyResults:
    """Copy out a year in full."""
    fleet = operation.fleet
    output, stored = np.zeros((2, len(fleet.counts), fleet.system.hours))
    hours = np.arange(fleet.system.hours)
    for index in np.flatnonzero(fleet.counts):
        output[index] = operation.output_mw(int(index), hours)
    stored[[index for index, _ in fleet.stores]] = operation.stored_mwh
    return HourlyResults(
        load_mw=operation.load_mw.copy(),
        price_per_mwh=operation.price_per_mwh.copy(),
        unserved_mw=operation.unserved_mw.copy(),
        spill_mw=operation.spill_mw.copy(),
        output_mw=output,
        stored_mwh=stored,
        flow_mw=operation.flow_mw.copy(),
    )


@kernel
def _sum_zones(
    load: Floats, price: Floats, unserved: Floats, spill: Floats, cap: float, totals: Floats
) -> tuple[int, int]:
    """Fill the totals by zone, and count the hours in which any is short, and any at the cap."""
    zones, hours = load.shape
    for zone in range(zones):
        sums = _zone_sums(load[zone], price[zone], unserved[zone], spill[zone], cap)
        for figure in range(len(sums)):
            totals[figure, zone] = sums[figure]
    if zones == 1:
        return int(totals[0, 0]), int(totals[1, 0])
    any_short = any_at_cap = 0
    for hour in range(hours):
        short = at_cap = False
        for zone in range(zones):
            short |= unserved[zone, hour] > 0
            at_cap |= price[zone, hour] >= cap
        any_short += short
        any_at_cap += at_cap
    return any_short, any_at_cap


@inner_sum
def _zone_sums(load: Floats, price: Floats, unserved: Floats, spill: Floats, cap: float) -> tuple[float, ...]:
    short = at_cap = unserved_mwh = prices = load_mwh = payment = spill_mwh = 0.0
    for hour in range(len(load)):
        short += unserved[hour] > 0
        at_cap += price[hour] >= cap
        unserved_mwh += unserved[hour]
        prices += price[hour]
        load_mwh += load[hour]
        payment += price[hour] * (load[hour] - unserved[hour])
        spill_mwh += spill[hour]
    return short, at_cap, unserved_mwh, prices / len(load), load_mwh, payment, spill_mwh


@kernel
def _sum_suppliers(
    suppliers: Records,
    outages: Integers,
    position: Floats,
    price: Floats,
    generation: Floats,
    revenue: Floats,
) -> None:
    """Sum each resource's year as if no unit were out, then take off each outage."""
    for spell in range(-len(suppliers), len(outages)):
        if spell < 0:
            index, start, end = spell + len(suppliers), 0, price.shape[1]
            units = suppliers[index].count
        else:
            index, start, end, units = outages[spell, 0], outages[spell, 1], outages[spell, 2], -1
        supplier = suppliers[index]
        if supplier.must_run_mw + supplier.flexible_mw > 0:
            zone = supplier.zone
            made, earned = _unit_sums(supplier, position[zone, start:end], price[zone, start:end])
            generation[index] += units * made
            revenue[index] += units * earned


@inner_sum
def _unit_sums(supplier: Records, position: Floats, price: Floats) -> tuple[float, float]:
    made = earned = 0.0
    for hour in range(len(price)):
        running = min(max(position[hour] - supplier.rank, 0.0), 1.0)
        output = supplier.must_run_mw + supplier.flexible_mw * running
        made += output
        earned += output * price[hour]
    return made, earned


@kernel
def _sum_renewable(available: Floats, position: Floats, price: Floats) -> tuple[float, float, float]:
    return _renewable_sums(available, position, price)


@inner_sum
def _renewable_sums(available: Floats, position: Floats, price: Floats) -> tuple[float, float, float]:
    used = curtailed = revenue = 0.0
    for hour in range(len(price)):
        running = min(max(position[hour] - FREE_RANK, 0.0), 1.0)
        used += available[hour] * running
        curtailed += available[hour] * (1.0 - running)
        revenue += available[hour] * running * price[hour]
    return used, curtailed, revenue


@kernel
def _sum_both_ways(power: Floats, price: Floats) -> tuple[float, float, float]:
    """Give the sums of the positive hours, of the negative hours, and of power x price."""
    positive = negative = value = 0.0
    for hour in range(len(price)):
        positive += max(power[hour], 0.0)
        negative += max(-power[hour], 0.0)
        value += power[hour] * price[hour]
    return positive, negative, value
