import numpy as np
import pytest
import pyxirr

import simulator
from simulator.inputs.series.rts_load import rts_load


def existing(peaker, **keys):
    return peaker | {"name": "old", "status": "existing", "capex_per_kw": 0} | keys


def test_a_swing_keeps_the_larger_fleet_and_reports_both(study):
    # 14 units leave six short hours and earn 60; 15 leave five and earn 50.
    summary = simulator.run(study()).summary
    assert summary["converged"]
    assert summary["zones"]["z"]["lole_hours"] == 5
    assert summary["zones"]["z"]["eens_mwh"] == pytest.approx(9.5 + 19.5 + 29.5 + 39.5 + 49.5)
    (swing,) = summary["swings"]
    for side, mw, rent in (("kept", 150, 50), ("other", 140, 60)):
        assert swing[side] == pytest.approx({"in_market_mw": mw, "average_irr": pyxirr.irr([-550] + [rent] * 10)})
    assert summary["candidates"]["peaker"]["last_unit_of_swing"]
    assert summary["closing_check"]["passed"]


def test_a_peaker_on_the_test_systems_load_matches_the_hand_calculation(study, peaker):
    load, outlay = 2850 * rts_load().ravel(), 594 + sum(10.6 / 1.02**year for year in range(20))
    irrs = [pyxirr.irr([-outlay] + [3.88 * (load >= 2400 + 10 * units).sum()] * 20) for units in range(40)]
    first_failing = next(units for units, irr in enumerate(irrs) if irr < 0.14)
    ocgt = peaker | {"marginal_cost_per_mwh": 120, "capex_per_kw": 594, "fixed_om_per_kw_year": 10.6,
                     "lifetime_years": 20, "hurdle_premium": "8.5%"}  # fmt: skip
    overrides = {"system.zones.z.load_mw": {"profile": "ieee_rts_1979", "scale": 2850},
                 "system.units.0.capacity_mw": 2400, "price_cap": {"start_per_mwh": 4000}}  # fmt: skip
    found = simulator.run(study(ocgt, finance={"wacc": "5.5%", "risk_free_rate": "2%"}), overrides).summary
    assert found["candidates"]["peaker"]["in_market_mw"] == 10 * first_failing == 290
    assert found["candidates"]["peaker"]["average_irr"] == pytest.approx(irrs[first_failing])


def test_dear_existing_plant_leaves_for_cheaper_new_plant_and_each_move_says_why(study, peaker):
    result = simulator.run(study(peaker, existing(peaker, max_units=20, fixed_om_per_kw_year=75)))
    assert {name: each["in_market_mw"] for name, each in result.summary["candidates"].items()} == {
        "old": 0,
        "peaker": 150,
    }
    moves = result.tables["moves"]
    assert moves.groupby("candidate")["moved_mw"].sum().to_dict() == {"old": -200, "peaker": 150}
    assert ((moves["average_irr"] >= moves["hurdle_rate"]) == (moves["move"] == "enters")).all()
    standing_mw = 200 + moves.groupby("iteration")["moved_mw"].sum().cumsum().shift(fill_value=0)
    assert moves["energy_rent_per_kw_year"].tolist() == pytest.approx(
        (200 - standing_mw[moves["iteration"]]).clip(0).tolist()
    )


def test_a_loop_that_does_not_settle_says_so_and_reports_a_full_run_of_its_last_fleet(study):
    result = simulator.run(study(loop={"max_iterations": 3, "max_move_mw": 20}, clustering={"medoids": 1}))
    summary = result.summary
    assert (summary["converged"], summary["iterations"], summary["zones"]["z"]["lole_hours"]) == (False, 3, 16)
    assert summary["closing_check"]["viable_outside"] == [{"candidate": "peaker", "in_market_mw": 40}]
    assert "did not settle" in summary["warnings"][0]
    assert result.tables["iterations"]["full_run"].tolist() == [True, False, True]


def test_the_closing_check_names_a_candidate_held_back_by_max_units(study, peaker):
    summary = simulator.run(study(peaker | {"max_units": 5}, existing(peaker, max_units=1))).summary
    assert summary["closing_check"] == {
        "passed": False,
        "not_viable_in_market": [],
        "viable_outside": [],
        "held_back_by_max_units": [{"candidate": "peaker", "in_market_mw": 50}],
    }
    assert summary["candidates"]["old"]["average_irr"] is None
    assert any("No outlay, so no IRR: old" in warning for warning in summary["warnings"])


def test_a_held_fleet_does_not_move_and_its_failing_units_are_named(study, peaker):
    summary = simulator.run(study(peaker | {"start_units": 18}, loop={"hold_fleet": True})).summary
    assert summary["closing_check"]["not_viable_in_market"] == [{"candidate": "peaker", "in_market_mw": 180}]
    assert summary["candidates"]["peaker"]["missing_money_per_kw_year"] == pytest.approx(55 - 20)
    assert summary["candidates"]["peaker"]["chance_of_loss"] == 1


def test_a_capacity_payment_draws_in_more_capacity(study):
    assert simulator.run(study(capacity_payment_per_kw_year=30)).summary["zones"]["z"]["lole_hours"] == 2


@pytest.mark.parametrize(("standard", "gap_mw"), [(3, 20), ({"z": 0}, 50), (5, 0)])
def test_the_capacity_gap_is_the_firm_capacity_that_meets_the_standard(study, standard, gap_mw):
    assert simulator.run(study(reliability_standard_hours=standard)).summary["zones"]["z"]["capacity_gap_mw"] == gap_mw


def test_a_shorter_span_is_refused_unless_it_is_scaled_to_a_year(study, staircase, problems):
    half_a_year = {"system.zones.z.load_mw": staircase()["zones"]["z"]["load_mw"][:4380]}
    assert "scale_to_year" in problems(study(), half_a_year)[0].mend
    summary = simulator.run(study(scale_to_year=True), half_a_year).summary
    assert (summary["candidates"]["peaker"]["in_market_mw"], summary["zones"]["z"]["lole_hours"]) == (180, 4)
    assert "multiplied by 2" in summary["warnings"][0]


def test_a_candidate_across_a_link_stops_where_the_link_is_full(study, peaker):
    far = {"system.zones.far": {"load_mw": 0}, "system.links": [{"from": "far", "to": "z", "capacity_mw": 35}]}
    summary = simulator.run(study(peaker | {"zone": "far"}), far).summary
    assert (summary["candidates"]["peaker"]["in_market_mw"], summary["zones"]["z"]["lole_hours"]) == (40, 17)


def test_the_model_can_be_stepped_by_hand_and_ends_on_full_runs(study, short_hours):
    model = simulator.build_model(study(monte_carlo_years=6, clustering={"medoids": 2, "refresh_every": 3}))
    while model.running:
        model.step()
    assert [step.full_run for step in model.iterations[:4]] == [True, False, False, True]
    assert all(step.full_run for step in model.iterations[-3:])
    (agent,) = model.agents
    rents = [step.appraisals[agent].revenue.energy_rent for step in model.iterations]
    np.testing.assert_allclose(rents, [10 * short_hours(10 * step.fleet[0]) for step in model.iterations])


@pytest.mark.parametrize("cost", [37.3, 103.7, 120.1])
def test_a_unit_that_only_ever_sets_the_price_loses_all_whatever_the_rounding(study, peaker, cost):
    marginal = peaker | {"marginal_cost_per_mwh": cost, "forced_outage_rate": 0.04, "unit_mw": 97.3, "start_units": 30}
    system = {"system.zones.z.load_mw": {"profile": "ieee_rts_1979", "scale": 1850}}
    found = simulator.run(study(marginal, loop={"hold_fleet": True}, monte_carlo_years=20), system).summary
    verdict = found["candidates"]["peaker"]
    assert (verdict["average_irr"], verdict["energy_rent_per_kw_year"]) == (-1, 0)


@pytest.mark.parametrize(
    ("standard", "ending"),
    [
        ({"long": 8, "deep": 3}, ". To meet the standard, firm capacity is lacking: 500 MW in deep."),
        ({"deep": 3}, ". To meet the standard, firm capacity is lacking: 500 MW in deep."),
        (3, ". To meet the standard, firm capacity is lacking: 500 MW in deep and 50 MW in long."),
        ({"long": 3}, ", and 50 MW of firm capacity would meet the standard."),
        (8, ", within the standard."),
        ({"deep": 8}, "."),
    ],
)
def test_the_answer_names_every_zone_that_misses_its_standard(study, peaker, standard, ending):
    loads = {"long": [50] * 7 + [0] * 8753, "deep": [500] * 6 + [0] * 8754}
    system = {"price_cap_per_mwh": 1000, "zones": {name: {"load_mw": load} for name, load in loads.items()}}
    dear = peaker | {"zone": "long", "marginal_cost_per_mwh": 1000}
    answer = simulator.run(study(dear, system=system, reliability_standard_hours=standard)).answer
    assert answer.endswith(f"highest in long, at 7.0 hours a year{ending}")
