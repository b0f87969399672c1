"""What the viability loop relies on: any years of any fleet, price takers and dear hours."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linprog

from market.dispatch.dispatcher import Dispatcher
from market.dispatch.price_takers import PriceTakers
from market.dispatch.system import DemandResponse, Hydro, Renewable, Store

TINY = {"zone": "a", "capacity_mw": 1e-3, "count": 0, "max_count": 1, "forced_outage_rate": 0.2, "maintenance_weeks": 5}


def assert_same(first, second, rows=slice(None)):
    for name, figure in vars(first.yearly).items():
        assert_array_equal(figure[rows], getattr(second.yearly, name), name)


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_a_year_is_the_same_to_the_bit_with_any_jobs_and_any_other_years(random_system, engine, seed):
    system = random_system(seed, hours=360)
    whole = Dispatcher(system, 1, engine).run(range(6))
    assert_same(whole, Dispatcher(system, 1, engine, jobs=3).run(range(6)))
    assert_same(whole, Dispatcher(system, 1, engine).run([5, 2]), [5, 2])


def test_years_take_the_climates_in_turn_and_a_single_series_serves_all(system_of, unit):
    system = system_of({"a": [[1, 1], [2, 2], [3, 3]], "b": [5, 5]}, unit("plant", 9, 1))
    assert Dispatcher(system).run([0, 1, 2, 4]).yearly.load_mwh.tolist() == [[2, 10], [4, 10], [6, 10], [4, 10]]


def test_a_fleet_seen_before_is_not_solved_again(system_of, unit):
    system = system_of({"a": [50] * 99}, unit("plant", 20, 10, count=2, max_count=4, forced_outage_rate=0.3))
    dispatcher, asked = Dispatcher(system), {"watch": ["plant"], "dear_from_per_mwh": 500}
    dispatcher.run([1, 3], **asked)
    dispatcher.run([1, 3], in_market={"plant": 3}, **asked)
    again, fresh = dispatcher.run(range(4), **asked), Dispatcher(system).run(range(4), **asked)
    assert dispatcher.years_solved == 2 + 2 + 2
    assert_same(again, fresh)
    assert_array_equal(again.dear_hours.output_per_mw, fresh.dear_hours.output_per_mw)
    assert list(dispatcher.run([1], hourly_years=[1], **asked).hourly) == [1]


def test_moving_units_gives_what_a_system_built_so_does(system_of, unit):
    plant = unit("plant", 20, 10, count=1, max_count=4, forced_outage_rate=0.3)
    moved = Dispatcher(system_of({"a": [50] * 99}, plant)).run(range(3), in_market={"plant": 3})
    assert_same(moved, Dispatcher(system_of({"a": [50] * 99}, replace(plant, count=3))).run(range(3)))
    assert moved.installed_mw == 60


def test_extra_firm_capacity_covers_that_much_shortage(system_of, unit):
    dispatcher = Dispatcher(system_of({"a": [105, 120], "b": [9, 9]}, unit("plant", 100, 10)))
    assert dispatcher.run([0], extra_firm_mw={"a": 10}).yearly.unserved_mwh.tolist() == [[10, 18]]


def test_dear_hours_hold_prices_and_output_per_mw_inside_and_outside(system_of, unit):
    battery = Store(name="battery", zone="a", capacity_mw=10, energy_mwh=100, round_trip_efficiency=0.5, charge_mw=40)
    plants = unit("base", 100, 10), unit("peak", 40, 600), battery
    system = system_of({"a": [[120, 0, 200], [0, 0, 0]]}, *plants)
    dear = Dispatcher(system).run([1, 0], watch=["peak", "battery"], dear_from_per_mwh=600).dear_hours
    assert (dear.year.tolist(), dear.hour.tolist(), dear.price_per_mwh.tolist()) == ([1, 1], [0, 2], [[600], [1000]])
    assert_allclose(dear.output_per_mw, [[0.25, 1], [1, 1]])
    assert_allclose(dear.next_output_per_mw, [[0, 1], [1, 1]])


@pytest.mark.parametrize("seed", [0, 2, 4, 6])
def test_a_tiny_unit_earns_as_a_price_taker_what_it_earns_in_the_market(random_system, unit, seed):
    system = random_system(seed, hours=360)
    tiny = [
        unit("t", cost=30, must_run_share=0.3, **TINY),
        Store(name="s", energy_mwh=4e-3, round_trip_efficiency=0.8, **TINY),
        DemandResponse(name="d", activation_price_per_mwh=25, hours_per_day=2.5, **TINY),
        Hydro(name="h", inflow_mw=np.full((1, 360), 2e-4), **TINY),
        Renewable(name="r", zone="a", capacity_mw=1e-3, count=0, max_count=1, capacity_factor=np.full((1, 360), 0.4)),
    ]
    dispatcher, names = Dispatcher(replace(system, resources=(*tiny, *system.resources)), 3), list("tsdhr")
    outside = dispatcher.run([0, 1], watch=names)
    inside = dispatcher.run([0, 1], in_market=dict.fromkeys(names, 1))
    assert np.isnan(outside.rent_per_mw[:, :5]).all()
    assert_allclose(outside.yearly.next_rent_per_mw, inside.rent_per_mw[:, :5], rtol=1e-4, atol=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_a_store_on_given_prices_earns_the_optimum_of_its_linear_program(seed):
    hours, efficiency = 200, 0.8
    price = np.random.default_rng(seed).normal(40, 50, hours)
    battery = Store(name="battery", zone="a", capacity_mw=1, energy_mwh=3.5, round_trip_efficiency=efficiency)
    takings = PriceTakers([battery], ["a"], seed, hours).take(price[None], 0, np.arange(0))
    level = np.hstack([efficiency * np.tri(hours), -np.tri(hours)])
    shares_the_hour = np.hstack([np.eye(hours)] * 2)
    best = linprog(
        np.concatenate([price, -price]),
        A_ub=np.vstack([level, -level, shares_the_hour]),
        b_ub=np.repeat([1.75, 1.75, 1], hours),
        A_eq=level[-1:],
        b_eq=[0],
    )
    assert takings.rent == pytest.approx([-best.fun])


def test_an_error_in_one_thread_ends_the_run(system_of, unit):
    def fail(year, prices, unserved):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Dispatcher(system_of({"a": [1]}, unit("plant", 1, 1)), jobs=2).run(range(10_000), each_year=fail)


def test_what_compiled_code_could_not_survive_is_refused(system_of, unit):
    with pytest.raises(ValueError, match="shape"):
        system_of({"a": [1, 2], "b": [1]})
    with pytest.raises(ValueError, match="no zone named 'b'"):
        system_of({"a": [1]}, unit("plant", 1, 1, zone="b"))
    with pytest.raises(ValueError, match="used twice"):
        system_of({"a": [1]}, unit("plant", 1, 1), unit("plant", 1, 1))
    with pytest.raises(ValueError, match="0 to 1 units"):
        Dispatcher(system_of({"a": [1]}, unit("plant", 1, 1))).run([0], in_market={"plant": 2})
