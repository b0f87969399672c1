import numpy as np
import pytest
import pyxirr

import simulator
from simulator.outputs.result import headline_of


@pytest.fixture
def run(study, staircase):
    """Run candidates with the staircase made deeper by some MW in each target year."""

    def run_years(deeper_mw_by_year, *candidates):
        years = [{"year": year, "system": staircase(deeper)} for year, deeper in deeper_mw_by_year.items()]
        result = simulator.run(study(*candidates, system=None, target_years=years, sampled_lifetimes=1000))
        assert result.summary["converged"]
        return result

    return run_years


def in_market(result, name="peaker"):
    return [year["candidates"][name]["in_market_mw"] for year in result.summary["target_years"].values()]


def old(peaker, **keys):
    return peaker | {"status": "existing", "capex_per_kw": 0, "max_units": 1, "fixed_om_per_kw_year": 50} | keys


def test_a_unit_stands_in_later_years_and_growth_adds_a_second_vintage(run, peaker):
    # Each year pays for 14 units beyond its depth. The swing's last unit is a tie, which goes to the later vintage.
    result = run({2030: 0, 2031: 100}, peaker)
    assert in_market(result) == [140, 250]
    later = result.tables["verdicts"].query("target_year == 2031").set_index("vintage")
    assert later["in_market_mw"].to_dict() == {2030: 140, 2031: 110}
    assert later["outlay_per_kw"].to_dict() == {2030: 0, 2031: 550}


def test_a_unit_leaves_at_the_end_of_its_life(run, peaker):
    result = run({2030: 0, 2040: -200}, old(peaker, fixed_om_per_kw_year=1))
    assert in_market(result) == [10, 0]
    assert result.summary["candidates"]["peaker"]["target_year"] == 2030


@pytest.mark.parametrize(
    ("timing", "expected"),
    [({"construction_years": 2}, [0, 0, 150]), ({"earliest_year": 2031}, [0, 140, 150]),
     ({"earliest_year": 2027, "construction_years": 3}, [140, 140, 150])],
)  # fmt: skip
def test_construction_delays_availability_and_adds_no_idle_years(run, peaker, timing, expected):
    result = run({2030: 0, 2031: 0, 2032: 0}, peaker | timing)
    assert in_market(result) == expected
    assert result.summary["candidates"]["peaker"]["average_irr"] == pytest.approx(pyxirr.irr([-550] + [50] * 10))


def test_entry_counts_the_rents_between_target_years_by_closeness(run, peaker):
    # One unit earns 190 in 2030 and nothing from 2034 on.
    result = run({2030: 0, 2034: -200}, peaker | {"max_units": 1, "capex_per_kw": 100})
    first = result.summary["target_years"]["2030"]["candidates"]["peaker"]
    assert first["energy_rent_per_kw_year"] == pytest.approx(190 * (1 + 0.75 + 0.5 + 0.25) / 10, rel=0.002)


@pytest.mark.parametrize(
    ("deeper", "expected"),
    [({2030: 0, 2031: -200}, [10, 0]), ({2030: -200, 2031: 0}, [10, 10]), ({2030: -200, 2031: -200}, [0, 0])],
    ids=["pays until the next year", "pays over its life", "fails both"],
)
def test_a_unit_closes_only_if_it_fails_both_tests(run, peaker, deeper, expected):
    assert in_market(run(deeper, old(peaker))) == expected


def test_a_unit_that_has_closed_stays_closed_when_prices_recover(run, peaker):
    result = run({2030: -200, 2038: -200, 2039: 0}, old(peaker))
    assert in_market(result) == [0, 0, 0]
    assert result.summary["candidates"]["peaker"]["viable"]
    assert result.summary["closing_check"]["passed"]
    assert headline_of(result).rows[-1][-1] == "viable, had it stayed"


def test_a_built_unit_closes_once_it_no_longer_covers_its_fixed_costs(run, peaker):
    quick = peaker | {"max_units": 1, "capex_per_kw": 10, "fixed_om_per_kw_year": 5}
    assert in_market(run({2030: 0, 2031: -200}, quick)) == [10, 0]


@pytest.mark.parametrize(("capex", "expected"), [(1000, [10, 10]), (2000, [10, 0])])
def test_refurbishing_buys_more_years_if_it_pays(run, peaker, capex, expected):
    result = run({2030: 0, 2035: 0}, old(peaker, status="refurbished", earliest_year=2035, capex_per_kw=capex))
    assert in_market(result) == expected
    assert result.tables["verdicts"]["outlay_per_kw"].tolist() == [5 * 50, capex + 10 * 50]


def test_max_units_holds_across_vintages_and_the_earliest_has_first_call(run, peaker):
    result = run({2030: 0, 2031: 100}, peaker | {"max_units": 20})
    assert in_market(result)[1] == 200
    assert result.summary["closing_check"]["held_back_by_max_units"]


@pytest.mark.parametrize("earliest_year", [2032, 2045])
def test_refurbishing_that_no_target_year_would_judge_is_refused(study, staircase, peaker, problems, earliest_year):
    plant = old(peaker, status="refurbished", earliest_year=earliest_year, lifetime_years=8, capex_per_kw=5000)
    years = [{"year": year, "system": staircase()} for year in (2030, 2040)]
    (problem,) = problems(study(plant, system=None, target_years=years))
    assert problem.key == "candidates.0.earliest_year"
    assert f"{earliest_year} to {earliest_year + 7}" in problem.message


def test_a_vintage_that_was_not_built_is_not_judged_as_if_it_had_been_paid_for(run, peaker):
    result = run({2030: 0, 2031: 0}, peaker | {"capex_per_kw": 5000})
    assert result.tables["verdicts"][["vintage", "viable"]].to_numpy().tolist() == [[2030, False], [2031, False]]
    assert not any("No outlay" in warning for warning in result.warnings)


def test_plant_that_is_not_refurbished_keeps_the_verdict_on_its_capex(run, peaker):
    plant = old(peaker, status="refurbished", earliest_year=2035, capex_per_kw=2000)
    summary = run({2030: 0, 2035: 0, 2036: 0}, plant).summary
    assert summary["candidates"]["peaker"]["target_year"] == 2035
    # Outside the market it would earn 200 a year, and it needs a tenth of 2,000 + 10 x 50.
    for figures in (summary["candidates"]["peaker"], summary["target_years"]["2036"]["candidates"]["peaker"]):
        assert (figures["viable"], figures["missing_money_per_kw_year"]) == (False, pytest.approx(50))


def test_reserve_revenue_follows_the_providers_that_stand_in_each_target_year(study, peaker):
    years = [{"year": year, "market_results": {"price_cap_per_mwh": 4000, "prices_per_mwh": {"z": 0}}}
             for year in (2025, 2030)]  # fmt: skip
    service = {"product": "fcr", "volume_mw": 40, "reservation_price_per_kw_year": 100, "other_providers_mw": 30,
               "providers": {"peaker": 0.2, "old": 0.5}, "price_trend": -0.1, "volume_trend": 0.05}  # fmt: skip
    plants = peaker | {"unit_mw": 100}, old(peaker, name="old", unit_mw=100, lifetime_years=4)
    keys = {"system": None, "monte_carlo_years": None, "sampled_lifetimes": 1000}
    summary = simulator.run(study(*plants, **keys, target_years=years, ancillary_services=[service])).summary
    # 100 MW are offered in 2025, and 50 once the old plant has gone.
    taken = [[min(1, 40 * 1.05**year / offered_mw) for offered_mw in (100, 50)] for year in range(10)]
    yearly = [0.2 * 100 * 0.9**year * np.interp(year, [0, 5], shares) for year, shares in enumerate(taken)]
    found = summary["target_years"]["2025"]["candidates"]["peaker"]["ancillary_per_kw_year"]
    assert found == pytest.approx(np.mean(yearly))
