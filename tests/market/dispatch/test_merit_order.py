"""The short cuts for systems in which every hour stands alone, against the linear program."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from market.dispatch.dispatcher import Dispatcher
from market.dispatch.firm_capacity import short_hours_with_firm_mw


@pytest.mark.parametrize("seed", range(40))
def test_every_hour_and_total_is_that_of_the_linear_program(random_merit_order, seed):
    system = random_merit_order(seed)
    fast, exact = (Dispatcher(system, 7, engine).run([1], hourly_years=[1]) for engine in ("fast", "exact"))
    for name, hourly in vars(exact.hourly[1]).items():
        assert_allclose(getattr(fast.hourly[1], name), hourly, atol=1e-6, err_msg=name)
    for name, total in vars(exact.yearly).items():
        assert_allclose(getattr(fast.yearly, name), total, atol=1e-4, err_msg=name)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("plain", [True, False])
def test_short_hours_with_firm_capacity_are_those_of_a_dispatch_with_it(random_system, random_merit_order, plain, seed):
    system, years = (random_merit_order if plain else random_system)(seed, hours=200), np.arange(3)
    short_hours_with = short_hours_with_firm_mw(Dispatcher(system, 7, jobs=2), {}, years)
    # Whole tens meet the round loads of the odd seeds to the last MW.
    for firm_mw in 10.0 * np.random.default_rng(seed).integers(0, 12, (4, len(system.zones))):
        firm = dict(zip(system.zone_names, firm_mw, strict=True))
        expected = Dispatcher(system, 7, "exact").run(years, extra_firm_mw=firm).yearly.short_hours.sum(axis=0)
        assert_array_equal(short_hours_with(firm_mw), expected)


def test_firm_capacity_that_covers_a_shortage_but_for_rounding_ends_it(system_of, unit):
    dispatcher = Dispatcher(system_of({"a": [0.4, 0.5]}, unit("plant", 0.1, 10)))
    assert short_hours_with_firm_mw(dispatcher, {}, np.arange(1))(np.array([0.3])) == [1]
