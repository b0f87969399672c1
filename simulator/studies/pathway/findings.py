"""The summary and the tables, from the records of all replications."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from agents.dcf.discounting import npv, ratio
from market.auction.bids import ROUNDING
from market.estimates import estimate, estimate_ratio
from simulator.studies.contract import Findings
from simulator.studies.dispatch.unproved import unproved_warnings
from simulator.studies.pathway.records import Records, technologies_of
from simulator.studies.pathway.settings import PathwayStudy

BAND = (0.1, 0.9)
_COSTS = ("consumer_cost", "system_cost")
_PARTS = (
    "energy_payment",
    "support_paid",
    "capacity_payments",
    "ancillary_payments",
    "lost_load_cost",
    "producer_surplus",
    "winners_surplus",
    "congestion_rent",
    "tax_and_penalties",
)
_YEARLY_MEANS = ("mean_price_per_mwh", "lole_hours", "eens_mwh", "emissions_t", "curtailment_mwh")


def findings(study: PathwayStudy, records: Sequence[Records]) -> Findings:
    """Every figure is a mean over the replications in which it is defined."""
    joined = {name: _joined([each[name] for each in records]) for name in records[0]}
    years, overall = joined["years"], joined["overall"]
    summary: dict[str, Any] = {"first_year": study.first_year, "last_year": study.last_year}
    summary |= {"replications": len(records), "converged": not overall["unsettled_years"].any()}
    summary |= _estimates(pd.DataFrame([_over_all_years(each["years"], study.discount_rate) for each in records]))
    if study.auction:
        winners = overall[["winners_realised_irr", "winners_required_return"]]
        excess = winners["winners_realised_irr"] - winners["winners_required_return"]
        summary |= _estimates(winners.assign(winners_excess_irr=excess))
        summary |= _volumes([each["awards"] for each in records])
    last = years[years["year"] == study.last_year]
    summary["technologies"] = {
        name: _estimates(
            last[[f"{name}_mw", f"{name}_capture_price_per_mwh"]].set_axis(
                ["final_mw", "final_capture_price_per_mwh"], axis=1
            )
        )
        for name in technologies_of(study)
    }
    returns = joined["returns"]
    summary["investors"] = {
        str(name): _estimates(rows[["realised_irr", "required_return"]]) | {"replications": len(rows)}
        for name, rows in (returns.groupby("name") if len(returns) else ())
    }
    tables = {
        "years": years.drop(columns="replication").groupby("year", as_index=False).mean(),
        "bands": _bands(years),
        "replications": years,
        "zones": joined["zones"]
        .drop(columns="replication")
        .groupby(["year", "zone"], as_index=False, sort=False)
        .mean(),
        **{name: joined[name] for name in ("awards", "decisions", "capacity_auctions")},
    }
    warnings = list(_warnings(study, summary, joined))
    return Findings(summary, {name: table for name, table in tables.items() if len(table)}, warnings)


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    filled = {number: table for number, table in enumerate(tables, start=1) if len(table)}
    if not filled:
        return pd.DataFrame()
    return pd.concat(filled, names=["replication"]).reset_index(level=0).reset_index(drop=True)


def _estimates(samples: pd.DataFrame) -> dict[str, float | None]:
    figures: dict[str, float | None] = {}
    for name, values in samples.items():
        figures |= estimate(values.dropna()).named(str(name))
    return figures


def _over_all_years(years: pd.DataFrame, discount_rate: float) -> dict[str, float]:
    """A cost per MWh is its present value over that of the load."""
    present = {name: float(npv(years[name], discount_rate)) for name in (*_COSTS, *_PARTS, "load_mwh")}
    return {
        **{f"{name}_per_mwh": float(ratio(present[name], present["load_mwh"])) for name in (*_COSTS, *_PARTS)},
        **{f"{name}_present_value": present[name] for name in _COSTS},
        **{name: float(years[name].mean()) for name in _YEARLY_MEANS},
        "final_price_cap_per_mwh": float(years["price_cap_per_mwh"].iloc[-1]),
    }


def _volumes(awards: Sequence[pd.DataFrame]) -> dict[str, float | None]:
    awarded_mw = [each["size_mw"].sum() if len(each) else 0.0 for each in awards]
    built_mw = [each.loc[each["outcome"] != "unbuilt", "size_mw"].sum() if len(each) else 0.0 for each in awards]
    return estimate(awarded_mw).named("awarded_mw") | estimate_ratio(built_mw, awarded_mw).named("realisation_rate")


def _bands(years: pd.DataFrame) -> pd.DataFrame:
    long = years.drop(columns="replication").melt("year", var_name="figure")
    samples = long.groupby(["figure", "year"], sort=False)["value"]
    columns = {
        "mean": samples.mean(),
        "se": samples.sem(),
        "p10": samples.quantile(BAND[0]),
        "p90": samples.quantile(BAND[1]),
    }
    return pd.DataFrame(columns).reset_index()


def _warnings(study: PathwayStudy, summary: dict[str, Any], joined: Records) -> Iterator[str]:
    if study.replications == 1:
        yield (
            "One replication is one draw of weather, outages and bidders. It has no standard errors and no bands, and "
            "a difference between two designs may be chance. Raise replications before you compare them."
        )
    if not summary["converged"]:
        count = int(joined["overall"]["unsettled_years"].sum())
        yield f"The capacity agents did not settle in {count:,} of the yearly reviews. Raise loop.max_iterations."
    yield from unproved_warnings(int(joined["overall"]["unproved_weeks"].sum()))
    if summary["consumer_cost_per_mwh"] is None:
        yield "Costs per MWh are undefined, as there is no load."
    if study.auction and summary["winners_realised_irr"] is None:
        yield "The winners' IRR is undefined: no award with an outlay fell due by the last year."
    if free := [name for name, each in summary["investors"].items() if each["realised_irr"] is None]:
        yield f"These had no outlay, and so have no IRR: {', '.join(free)}."
    if idle := [name for name, each in summary["technologies"].items() if each["final_capture_price_per_mwh"] is None]:
        yield f"These sold nothing in the last year, and so have no final capture price: {', '.join(idle)}."
    rounds = joined["capacity_auctions"]
    if len(rounds) and (rounds["awarded_mw"] < rounds["volume_mw"] * (1 - ROUNDING)).any():
        yield (
            "Some capacity auctions found too few valid bids to fill their gap: too little could be ready in time, "
            "or max_units or the ceiling held it back. See the capacity_auctions table."
        )
    replications, technologies = joined["years"], technologies_of(study)
    for candidate in study.candidates:
        own = technologies[candidate.name] == [candidate.name] and candidate.status == "new"
        if own and replications[f"{candidate.name}_mw"].max() >= candidate.max_units * candidate.unit_mw:
            yield f"{candidate.name} reaches its max_units, which may hold back entry."
