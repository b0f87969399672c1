"""The charts of a viability study, as plain dicts: Plotly's own objects would add a tenth to a small run."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from market.estimates import ERRORS_IN_95_PERCENT
from simulator.outputs.charts import ACCENT, INK, OBSERVED, PALETTE, Chart, colours, house_layout, label, translucent
from simulator.outputs.result import Result

Plot = dict[str, Any]

_SOURCES = {
    "energy_rent_per_kw_year": "Energy rent",
    "cap_rises_per_kw_year": "Rises of the price cap",
    "ancillary_per_kw_year": "Ancillary services",
    "capacity_payment_per_kw_year": "Capacity payment",
}
_THRESHOLD = {"symbol": "line-ns", "size": 18, "line": {"width": 3, "color": OBSERVED}}
# Early iterations can have IRRs of thousands of percent, which would flatten the rest of the chart.
_WIDEST_GAP_POINTS = 50
_MOST_TICKS = 10


def charts(result: Result) -> list[Chart]:
    """The verdicts and their grounds, then how the loop got there."""
    verdicts, currency = result.tables["verdicts"], result.settings["currency"]
    shades = colours(verdicts["candidate"].unique())
    drawn = [*_irr_spread(verdicts, shades), _revenues(verdicts, currency)]
    if "iterations" in result.tables:
        states = result.tables["iterations"]
        for year, part in states.groupby("target_year") if "target_year" in states else [("", states)]:
            when = f", {year!s}" if year else ""
            drawn += [_capacity(part, shades, when), *_gap_to_hurdle(part, shades, when)]
    return [*drawn, *_loss_of_load(result)]


def _names(verdicts: pd.DataFrame) -> list[str]:
    if "target_year" not in verdicts:
        return [label(name) for name in verdicts["candidate"]]
    repeated = verdicts.duplicated(["candidate", "target_year"], keep="last")
    return [
        label(f"{row['candidate']} {row['target_year']}" + (f", built {row['vintage']}" if older else ""))
        for row, older in zip(verdicts.to_dict("records"), repeated, strict=True)
    ]


def _in_rows(names: list[str], traces: list[Plot], x_title: str, **more_layout: object) -> Plot:
    layout = house_layout(x_title, height=150 + 28 * len(names))
    layout["yaxis"] |= {"type": "category", "autorange": "reversed", "dtick": 1}
    return {"data": [trace | {"y": names} for trace in traces], "layout": layout | more_layout}


def _bars(name: str, lengths: "pd.Series[float]", marker: Plot) -> Plot:
    return {"type": "bar", "orientation": "h", "name": name, "x": lengths, "marker": marker}


def _marks(name: str, places: "pd.Series[float]", marker: Plot) -> Plot:
    return {"type": "scatter", "mode": "markers", "name": name, "x": places, "marker": marker}


def _irr_spread(verdicts: pd.DataFrame, shades: dict[str, str]) -> Iterator[Chart]:
    rated = _in_use(verdicts)
    rated = rated[rated["average_irr"].notna()]
    if rated.empty:
        return
    pale = {"color": [translucent(shades[name], 0.35) for name in rated["candidate"]]}
    middle = _bars("Middle 80% of lifetimes", 100 * (rated["irr_p90"] - rated["irr_p10"]), pale)
    average = _marks("Average IRR", 100 * rated["average_irr"], {"color": INK, "size": 8})
    whiskers = 100 * ERRORS_IN_95_PERCENT * rated["average_irr_se"].astype(float).fillna(0)
    traces = [
        middle | {"base": 100 * rated["irr_p10"], "hoverinfo": "skip"},
        _marks("Hurdle rate", 100 * rated["hurdle_rate"], _THRESHOLD),
        average | {"error_x": {"array": whiskers, "thickness": 1}},
    ]
    caption = (
        "A candidate is viable if its average IRR reaches its hurdle rate. Whiskers show the average's 95% interval."
        " A candidate at the margin falls short only by the effect of its last unit, which shows no need for support."
    )
    plot = _in_rows(_names(rated), traces, "IRR (%)")
    # Old plant with small fixed costs can return hundreds of percent, which would hide the close calls.
    edge = 100 * rated["hurdle_rate"].max() + _WIDEST_GAP_POINTS
    if 100 * rated["average_irr"].min() < edge < 100 * rated["average_irr"].max():
        lowest = 100 * rated[["irr_p10", "average_irr", "hurdle_rate"]].to_numpy(float).min()
        plot["layout"]["xaxis"]["range"] = [min(lowest, 0) - 2, edge]
        caption += f" The axis stops at {edge:.0f}%: a row with no average lies beyond it."
    yield Chart("IRR against the hurdle rate", plot, caption)


def _in_use(verdicts: pd.DataFrame) -> pd.DataFrame:
    """Leave out older vintages with no units."""
    if "target_year" not in verdicts:
        return verdicts
    older = verdicts.duplicated(["candidate", "target_year"], keep="last")
    return verdicts[~older | (verdicts["in_market_mw"] > 0)]


def _revenues(verdicts: pd.DataFrame, currency: str) -> Chart:
    shown = _in_use(verdicts)
    traces = [
        _bars(source, shown[column], {"color": shade})
        for (column, source), shade in zip(_SOURCES.items(), PALETTE, strict=False)
        if shown[column].any()
    ]
    missing = shown["missing_money_per_kw_year"]
    hatched = {
        "color": "white",
        "line": {"color": OBSERVED, "width": 1},
        "pattern": {"shape": "/", "fgcolor": OBSERVED},
    }
    traces.append(_bars("Missing money", missing.where(missing > 0), hatched))
    plot = _in_rows(_names(shown), traces, f"{currency} per kW and year", barmode="relative", showlegend=True)
    caption = "Means over the sampled lifetimes. Missing money is the payment that lifts the average IRR to the hurdle."
    return Chart("Revenue by source, and what is missing", plot, caption)


def _lines(states: pd.DataFrame, values: "pd.Series[float]", shades: dict[str, str], y_title: str, shape: str) -> Plot:
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": label(name),
            "x": part["iteration"],
            "y": values[part.index],
            "line": {"color": shades[str(name)], "shape": shape, "width": 2},
            "marker": {"size": [6 if full else 0 for full in part["full_run"]], "opacity": 1},
        }
        for name, part in states.groupby("candidate")
    ]
    layout = house_layout("Iteration", y_title)
    if states["iteration"].max() <= _MOST_TICKS:
        layout["xaxis"]["dtick"] = 1
    return {"data": traces, "layout": layout | {"showlegend": True}}


def _capacity(states: pd.DataFrame, shades: dict[str, str], when: str) -> Chart:
    plot = _lines(states, states["in_market_mw"], shades, "In the market (MW)", "hv")
    caption = "" if states["full_run"].all() else "Dots mark full runs. Between them only the medoids are simulated."
    return Chart(f"Capacity by iteration{when}", plot, caption)


def _gap_to_hurdle(states: pd.DataFrame, shades: dict[str, str], when: str) -> Iterator[Chart]:
    gap = 100 * (states["average_irr"].astype(float) - states["hurdle_rate"])
    if gap.isna().all():
        return
    plot = _lines(states, gap, shades, "Average IRR less hurdle (points)", "linear")
    plot["layout"]["yaxis"]["rangemode"] = "tozero"
    caption = "Capacity above zero would enter, and below zero would leave."
    if gap.abs().min() <= _WIDEST_GAP_POINTS < gap.abs().max():
        lowest, highest = np.clip([min(gap.min(), 0), max(gap.max(), 0)], -_WIDEST_GAP_POINTS, _WIDEST_GAP_POINTS)
        plot["layout"]["yaxis"]["range"] = [lowest - 2, highest + 2]
        caption += f" The axis stops at {_WIDEST_GAP_POINTS} points."
    yield Chart(f"IRR against hurdle by iteration{when}", plot, caption)


def _loss_of_load(result: Result) -> Iterator[Chart]:
    zones = result.tables["zones"]
    if "lole_hours" not in zones or len(zones) < 2:
        return
    years = zones["target_year"].astype(str) if "target_year" in zones else [""] * len(zones)
    names = [label(f"{zone} {year}".strip()) for zone, year in zip(zones["zone"], years, strict=True)]
    error = {"array": zones["lole_hours_se"].astype(float).fillna(0), "color": INK, "thickness": 1}
    traces = [_bars("LOLE", zones["lole_hours"], {"color": ACCENT}) | {"error_x": error}]
    if "reliability_standard_hours" in zones:
        traces.append(_marks("Reliability standard", zones["reliability_standard_hours"], _THRESHOLD))
    plot = _in_rows(names, traces, "Loss of load expectation (hours a year)")
    yield Chart("Loss of load with the final fleet", plot, "Whiskers show one standard error.")
