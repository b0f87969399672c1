from dataclasses import replace

import numpy as np
import pytest

from market.dispatch.dispatcher import Dispatcher
from market.dispatch.system import DemandResponse, Hydro, Link, Renewable, Store, System, Unit, Zone


@pytest.fixture(params=["fast", "exact"])
def engine(request):
    return request.param


@pytest.fixture(scope="session")
def system_of():
    """A system from hourly loads by zone, resources, and links as (from, to, MW[, reverse MW])."""

    def build(loads, *resources, links=(), cap=1000):
        return System(
            price_cap_per_mwh=cap,
            zones=tuple(Zone(name=name, load_mw=np.array(load, float, ndmin=2)) for name, load in loads.items()),
            resources=resources,
            links=tuple(
                Link(from_zone=start, to_zone=end, capacity_mw=limits[0], reverse_capacity_mw=limits[-1])
                for start, end, *limits in links
            ),
        )

    return build


@pytest.fixture(scope="session")
def unit():
    def build(name, capacity_mw, cost, zone="a", **more):
        return Unit(name=name, zone=zone, capacity_mw=capacity_mw, marginal_cost_per_mwh=cost, **more)

    return build


@pytest.fixture
def solve(system_of, engine):
    """The yearly figures and the hours of one year, from each engine in turn."""

    def run(*arguments, **keywords):
        results = Dispatcher(system_of(*arguments, **keywords), engine=engine).run([0], hourly_years=[0])
        return results.yearly, results.hourly[0]

    return run


@pytest.fixture(scope="session")
def random_system(system_of):
    """A seeded network with every kind of resource. Odd seeds use round numbers, which make many ties."""

    def build(seed, hours=None):
        rng = np.random.default_rng(seed)
        hours = hours or int(rng.choice([1, 5, 30, 168, 200, 360]))
        names = list("abcde")[: rng.integers(1, 6)]

        def draw(low, high, size=None):
            values = rng.uniform(low, high, size)
            return np.round(values, -1) if seed % 2 else values

        def placed(kind, most):
            for number in range(rng.integers(0, int(most * len(names)) + 2)):
                yield {"name": f"{kind}{number}", "zone": str(rng.choice(names)), "capacity_mw": draw(0, 80)}

        def failing():
            return {
                "count": int(rng.integers(0, 4)),
                "forced_outage_rate": rng.choice([0, 0.2]),
                "repair_hours": 6,
                "maintenance_weeks": rng.choice([0, 5]),
                "reserve_share": rng.choice([0, 0, 0.25]),
            }

        daily = 1 + 0.5 * np.sin(np.arange(hours) * np.pi / 12)
        loads = {name: draw(0, 60, hours) + np.round(draw(0, 150) * daily, -1) for name in names}
        costs = [0, 20, 20, 40, 50, 50, 100, 1000, 1500, *draw(1, 200, 6)]
        resources = [
            Unit(**each, **failing(), marginal_cost_per_mwh=rng.choice(costs), must_run_share=rng.choice([0, 0, 0.5]))
            for each in placed("unit", 6)
        ]
        resources += [Renewable(**each, capacity_factor=draw(0, 100, (2, hours)) / 100) for each in placed("wind", 3)]
        resources += [
            Store(
                **each,
                **failing(),
                energy_mwh=draw(0, 600),
                round_trip_efficiency=rng.choice([0.5, 0.8, 0.8, 1]),
                charge_mw=rng.choice([None, 30]),
            )
            for each in placed("store", 1)
        ]
        resources += [Hydro(**each, **failing(), inflow_mw=draw(0, 30, (2, hours))) for each in placed("dam", 0.5)]
        resources += [
            DemandResponse(
                **each,
                **failing(),
                activation_price_per_mwh=rng.choice(costs),
                hours_per_day=rng.choice([0, 2, 7.5, 24]),
            )
            for each in placed("response", 0.7)
        ]
        pairs = [(start, end) for start in names for end in names if start < end and rng.random() < 0.7]
        return system_of(loads, *resources, links=[(*pair, draw(0, 100), draw(0, 100)) for pair in pairs])

    return build


@pytest.fixture(scope="session")
def random_merit_order(random_system):
    """A `random_system` without its links and its limits on energy."""

    def build(seed, hours=None):
        system = random_system(seed, hours)
        plain = tuple(each for each in system.resources if isinstance(each, Unit | Renewable))
        return replace(system, resources=plain, links=())

    return build
