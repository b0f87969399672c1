"""Each zone's hourly supply curve, and where on it the zone's output lies."""

import numpy as np

from market.dispatch.compiled import Floats, Integers, Records, inner, kernel

FREE_RANK = 1
"""The place of free output in a merit order. Must-run output comes before it."""

SUPPLIER = np.dtype(
    [
        ("zone", np.int64),
        ("rank", np.int64),
        ("count", np.int64),
        ("cost", np.float64),
        ("must_run_mw", np.float64),
        ("flexible_mw", np.float64),
    ]
)
"""A resource's place in its zone's merit order, with the MW of each of its units."""


@kernel
def stack_offers(
    step_mw: Floats,
    first_step: Integers,
    suppliers: Records,
    outages: Integers,
    renewable_mw: Floats,
    tops: Floats,
) -> None:
    """Fill `tops` (hours x steps) with the MW that a zone offers up to and including each step.

    The last step of a zone, unserved energy, has no end.
    """
    hours, steps = tops.shape
    for hour in range(hours):
        for step in range(steps):
            tops[hour, step] = 0.0
    for spell in range(len(outages)):
        supplier = suppliers[outages[spell, 0]]
        _mark_change(tops, outages[spell, 1], first_step[supplier.zone], supplier, -1.0)
        if outages[spell, 2] < hours:
            _mark_change(tops, outages[spell, 2], first_step[supplier.zone], supplier, 1.0)
    available = step_mw.copy()
    for hour in range(hours):
        for zone in range(len(first_step) - 1):
            first, last = np.uint64(first_step[zone]), np.uint64(first_step[zone + 1] - 1)
            available[first] += tops[hour, first]
            tops[hour, first] = available[first]
            top = available[first] + renewable_mw[zone, hour]
            for step in range(first + np.uint64(1), last):
                available[step] += tops[hour, step]
                top += available[step]
                tops[hour, step] = top
            tops[hour, last] = np.inf


@inner
def _mark_change(tops: Floats, hour: int, first: int, supplier: Records, sign: float) -> None:
    tops[hour, first] += sign * supplier.must_run_mw
    tops[hour, first + supplier.rank] += sign * supplier.flexible_mw


@kernel
def locate(
    tops: Floats,
    step_cost: Floats,
    first_step: Integers,
    supply: Floats,
    tolerance: float,
    found: Floats,
) -> None:
    """Find each zone's `supply` (hours x zones) on its curve, and fill `found` (4 x zones x hours).

    The four are the cost of the next MWh, the position, unserved MW and spilled must-run MW.
    A position of 3.25 means that three steps run in full, and a quarter of the next.
    """
    for zone in range(len(first_step) - 1):
        first, last = np.uint64(first_step[zone]), np.uint64(first_step[zone + 1] - 1)
        for hour in range(len(tops)):
            output = supply[hour, zone]
            step = first
            for each in range(first, last):
                step += np.uint64(tops[hour, each] <= output + tolerance)
            floor = tops[hour, step - np.uint64(1)] if step > first else 0.0
            found[0, zone, hour] = step_cost[step]
            found[1, zone, hour], found[2, zone, hour], found[3, zone, hour] = _place_on_step(
                output - floor, tops[hour, step] - floor, step - first, step == last, tolerance
            )


@inner
def _place_on_step(
    used_mw: float, width_mw: float, rank: np.uint64, is_last: bool, tolerance: float
) -> tuple[float, float, float]:
    """Give the position, unserved MW and spilled MW of a zone that uses this much of a step."""
    used_mw = used_mw if used_mw > tolerance else 0.0
    return float(rank) + used_mw / width_mw, used_mw if is_last else 0.0, width_mw - used_mw if rank == 0 else 0.0


@kernel
def follow_merit_order(
    step_mw: Floats,
    step_cost: Floats,
    first_step: Integers,
    suppliers: Records,
    outages: Integers,
    renewable_mw: Floats,
    load: Floats,
    tolerance: float,
    found: Floats,
) -> None:
    """Fill `found` as `locate` does, where each zone serves its own `load` (zones x hours).

    No engine needs the hourly curves then, so a zone has one, stacked anew when a unit fails or returns.
    """
    hours = load.shape[1]
    # Changes are numbered 2 x spell for a failure, and one more for the return. Those of an hour form a chain.
    latest_change = np.full((len(first_step) - 1, hours + 1), -1)
    change_before = np.empty(2 * len(outages), np.int64)
    for change in range(len(change_before)):
        zone, hour = suppliers[outages[change // 2, 0]].zone, min(outages[change // 2, 1 + change % 2], hours)
        change_before[change], latest_change[zone, hour] = latest_change[zone, hour], change
    available, stacked = step_mw.copy(), np.empty(len(step_mw))
    for zone in range(len(first_step) - 1):
        first, end = first_step[zone], first_step[zone + 1]
        _follow_zone(
            available[first:end],
            stacked[first:end],
            step_cost[first:end],
            (suppliers, outages, latest_change[zone], change_before),
            (renewable_mw[zone], load[zone]),
            tolerance,
            (found[0, zone], found[1, zone], found[2, zone], found[3, zone]),
        )


@inner
def _follow_zone(
    available: Floats,
    stacked: Floats,
    step_cost: Floats,
    changes: tuple[Records, Integers, Integers, Integers],
    weather: tuple[Floats, Floats],
    tolerance: float,
    found: tuple[Floats, Floats, Floats, Floats],
) -> None:
    suppliers, outages, latest_change, change_before = changes
    renewable_mw, load = weather
    price, position, unserved, spill = found
    one, last, step = np.uint64(1), np.uint64(len(stacked) - 1), np.uint64(0)
    for hour in range(len(load)):
        change = latest_change[hour]
        if change >= 0 or hour == 0:
            while change >= 0:
                supplier, sign = suppliers[outages[change // 2, 0]], 1.0 if change % 2 else -1.0
                available[0] += sign * supplier.must_run_mw
                available[supplier.rank] += sign * supplier.flexible_mw
                change = change_before[change]
            _stack(available, stacked)
        output, free = load[hour], renewable_mw[hour]
        if output + tolerance < stacked[0]:
            step, floor, top = np.uint64(0), 0.0, stacked[0]
        else:
            # The step moves little from one hour to the next.
            step, reach = max(step, one), output + tolerance - free
            while step < last and stacked[step] <= reach:
                step += one
            while step > one and stacked[step - one] > reach:
                step -= one
            floor, top = stacked[step - one] + (free if step > one else 0.0), stacked[step] + free
        price[hour] = step_cost[step]
        position[hour], unserved[hour], spill[hour] = _place_on_step(
            output - floor, top - floor, step, step == last, tolerance
        )


@inner
def _stack(available: Floats, stacked: Floats) -> None:
    top = 0.0
    for step in range(len(available)):
        top += available[step]
        stacked[step] = top
    stacked[-1] = np.inf


@kernel
def supplier_output(suppliers: Records, index: int, outages: Integers, position: Floats, hours: Integers) -> Floats:
    """Give what one supplier's available units make in the chosen hours, from its zone's `position`."""
    supplier = suppliers[index]
    units_out = np.zeros(position.shape[1], np.int32)
    for spell in range(len(outages)):
        if outages[spell, 0] == index:
            for hour in range(outages[spell, 1], min(outages[spell, 2], len(units_out))):
                units_out[hour] += 1
    output = np.empty(len(hours))
    for row, hour in enumerate(hours):
        running = min(max(position[supplier.zone, hour] - supplier.rank, 0.0), 1.0)
        output[row] = (supplier.count - units_out[hour]) * (supplier.must_run_mw + supplier.flexible_mw * running)
    return output
