import numpy as np
import pandas as pd
import pytest
import pyxirr

import simulator
from market.clustering import backend_failure

FUELS = {"fuels": {"gas": {"price_per_mwh": 30, "co2_t_per_mwh": 0.2}}, "co2_price_per_t": 100}


def daily(*hourly):
    return np.resize(np.repeat(hourly, 24 // len(hourly)), 8736).tolist()


def verdict(study, **options):
    return simulator.run(study, **options).summary["candidates"]["peaker"]


def of_type(peaker, kind, **keys):
    return {key: value for key, value in peaker.items() if key != "marginal_cost_per_mwh"} | {"type": kind} | keys


@pytest.mark.parametrize(("rule", "rise"), [("fixed", 0), ("acer_2023", 500), ("acer_2017", 2000)])
def test_two_days_of_scarcity_raise_the_cap_in_every_year_of_a_life(on_prices, peaker, rule, rise):
    prices = np.zeros(8760)
    prices[[*range(232, 237), *range(256, 261)]] = 10_000
    rents = [10 * min(4000 + rise * year, 20_000) / 1000 for year in range(12)]
    cap = {"start_per_mwh": 4000, "rule": rule}
    found = verdict(on_prices(prices.tolist(), peaker | {"lifetime_years": 12}, price_cap=cap))
    assert found["average_irr"] == pytest.approx(pyxirr.irr([-550, *rents]))
    assert found["cap_rises_per_kw_year"] == pytest.approx(np.mean(rents) - 40)


def test_chp_earns_its_heat_credit_with_the_appendixs_defaults(on_prices, peaker):
    chp = of_type(peaker, "chp", fuel="gas", efficiency=0.4)
    cost = (30 + 0.2 * 100) * (1 / 0.4 - 1.6 / 0.99)
    rent = verdict(on_prices(daily(20, 100), chp, market=FUELS))["energy_rent_per_kw_year"]
    assert rent == pytest.approx(364 * 12 * (100 - cost) / 1000)


def test_a_store_earns_the_spread_less_its_losses_and_pays_for_its_energy_capacity(on_prices, peaker):
    battery = of_type(peaker, "storage", storage_hours=2, round_trip_efficiency=0.8, capex_per_kwh=100)
    found = verdict(on_prices(daily(20, 100, 20), battery))
    assert found["energy_rent_per_kw_year"] == pytest.approx(364 * 2 * (100 - 20 / 0.8) / 1000)
    assert found["outlay_per_kw"] == 750


def test_demand_response_earns_above_its_activation_price_for_its_hours_a_day(on_prices, peaker):
    response = of_type(peaker, "demand_response", activation_price_per_mwh=300, max_hours_per_day=3)
    assert verdict(on_prices(daily(20, 400), response))["energy_rent_per_kw_year"] == pytest.approx(364 * 3 * 0.1)


def test_ancillary_revenue_follows_its_trend_over_the_life(on_prices):
    service = {"product": "afrr", "volume_mw": 10, "other_providers_mw": 15, "reservation_price_per_kw_year": 400,
               "kept_after_activation_costs": "80%", "kept_after_arbitrage": "50%", "price_trend": "-10%",
               "providers": {"peaker": "50%"}}  # fmt: skip
    revenues = [0.5 * (10 / 20) * 400 * 0.8 * 0.5 * 0.9**year for year in range(10)]
    found = verdict(on_prices(0, ancillary_services=[service]))
    assert found["average_irr"] == pytest.approx(pyxirr.irr([-550, *revenues]))
    assert found["ancillary_per_kw_year"] == pytest.approx(np.mean(revenues))


def test_several_years_of_prices_give_a_distribution_and_an_error(on_prices, peaker, write):
    rents = [44, 88, 110, 132, 176]
    path = write("prices.csv", "a,b,c,d,e\n" + (",".join(str(rent / 8.76) for rent in rents) + "\n") * 8760)
    one_year = peaker | {"capex_per_kw": 100, "lifetime_years": 1, "hurdle_premium": 0.05}
    found = verdict(on_prices({"file": str(path), "columns": list("abcde")}, one_year, sampled_lifetimes=1000))
    assert [found[key] for key in ("irr_p10", "irr_p50", "irr_p90")] == pytest.approx([-0.56, 0.1, 0.76])
    assert (found["average_irr"], found["chance_of_loss"]) == pytest.approx((0.1, 0.4))
    assert found["average_irr_se"] == pytest.approx(np.std(rents, ddof=1) / 100 / np.sqrt(5), rel=0.15)
    assert found["viable"] and found["hurdle_within_error"]


def test_one_year_of_prices_has_no_error_and_says_why(on_prices):
    summary = simulator.run(on_prices(50)).summary
    assert summary["candidates"]["peaker"]["average_irr_se"] is None
    assert "One simulated year" in summary["warnings"][0]
    assert "converged" not in summary


def staircase_prices(short_hours):
    def dispatch(in_market_mw, years, target_year=2030):
        prices = np.zeros((len(years), 8760))
        prices[:, : short_hours(in_market_mw["peaker"] - 100 * (target_year - 2030))] = 10_000
        return {"z": prices}

    return dispatch


EXTERNAL = {"price_cap_per_mwh": 10_000, "zones": ["z"]}


def test_a_users_function_runs_the_whole_loop_like_the_dispatch(study, short_hours):
    own = simulator.run(study(system=None, external_dispatch=EXTERNAL), dispatch=staircase_prices(short_hours))
    assert own.summary["candidates"] == simulator.run(study()).summary["candidates"]
    assert own.summary["zones"]["z"]["hours_at_cap"] == 5


def test_a_users_function_is_told_the_target_year(study, short_hours):
    years = [{"year": year, "external_dispatch": EXTERNAL} for year in (2030, 2031)]
    assert (
        verdict(study(system=None, target_years=years), dispatch=staircase_prices(short_hours))["in_market_mw"] == 250
    )


def test_a_function_beside_a_system_is_used_with_a_warning(study):
    summary = simulator.run(study(), dispatch=lambda _, years: {"z": np.zeros((len(years), 8760))}).summary
    assert summary["candidates"]["peaker"]["in_market_mw"] == 0
    assert "stood in for the dispatch" in summary["warnings"][-1]


@pytest.mark.parametrize(
    ("returned", "complaint"),
    [(None, "NoneType"), ({"y": np.zeros((2, 8760))}, "'y'"), ({"z": np.zeros(8760)}, "shape"),
     ({"z": np.zeros((2, 168))}, "168 hours"), ({"z": np.full((2, 8760), np.nan)}, "NaN"),
     ({"z": np.full((2, 8760), 2e4)}, "above the cap"), ({"z": "dear"}, "no table")],
)  # fmt: skip
def test_what_a_users_function_returns_is_checked(study, returned, complaint):
    with pytest.raises(simulator.InputError, match=complaint):
        simulator.run(study(system=None, external_dispatch=EXTERNAL), dispatch=lambda *_: returned)


def test_an_external_dispatch_without_a_function_says_how_to_give_one(study):
    with pytest.raises(simulator.InputError, match="dispatch=your_function"):
        simulator.run(study(system=None, external_dispatch=EXTERNAL))


def test_a_backend_that_is_absent_says_how_to_install_it(study, problems):
    if not backend_failure("scikit-learn-extra"):
        pytest.skip("scikit-learn-extra is installed")
    (problem,) = problems(study(clustering={"backend": "scikit-learn-extra"}))
    assert "pip install '.[scikit-learn-extra]'" in problem.mend


@pytest.mark.parametrize("seed", range(4))
def test_one_year_of_prices_meets_many_outages_and_still_has_no_error(on_prices, peaker, seed):
    prices = np.zeros(8760)
    prices[400:410] = 10_000
    summary = simulator.run(on_prices(prices.tolist(), peaker | {"forced_outage_rate": 0.2}, seed=seed)).summary
    found = summary["candidates"]["peaker"]
    # At worst each of 200 years keeps or loses all 100, and three standard errors are 8.5.
    assert found["energy_rent_per_kw_year"] == pytest.approx(80, abs=8.5)
    assert found["average_irr_se"] is None and summary["zones"]["z"]["hours_at_cap_se"] is None
    assert "One simulated year" in summary["warnings"][0]


def test_calendar_years_in_a_row_are_judged_one_by_one(on_prices, peaker, problems, write):
    hours = pd.date_range("2023-01-01", "2025-12-31 23:00", freq="h", tz="UTC", name="time")
    prices = pd.Series(hours.year.map({2023: 5, 2024: 10, 2025: 30}), hours, name="price")
    series = {"file": str(write("prices.csv", prices.to_csv()))}
    (problem,) = problems(on_prices(series, scale_to_year=True))
    assert "drop_leap_day" in problem.mend
    one_year = peaker | {"capex_per_kw": 87.6, "lifetime_years": 1, "forced_outage_rate": 1e-12}
    summary = simulator.run(on_prices(series | {"drop_leap_day": True}, one_year)).summary
    assert [summary["candidates"]["peaker"][f"irr_p{rank}"] for rank in (10, 50, 90)] == pytest.approx([-0.5, 0, 2])
    assert summary["zones"]["z"]["mean_price_per_mwh_se"] == pytest.approx(np.std([5, 10, 30], ddof=1) / np.sqrt(3))


def test_maintenance_cannot_be_planned_on_prices_alone(on_prices, peaker, problems):
    (problem,) = problems(on_prices(50, peaker | {"maintenance_weeks": 4}))
    assert problem.key == "candidates.0.maintenance_weeks"
