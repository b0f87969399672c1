"""The answer of a viability study, and its table of verdicts."""

from typing import Any

from simulator.outputs.headline import Headline, listed, number, percent, with_error
from simulator.outputs.result import Result
from simulator.studies.viability.charts import charts

__all__ = ["charts", "headline"]

_MOST_NAMED = 4


def headline(result: Result) -> Headline:
    """What the market does, and each candidate's verdict."""
    summary = result.summary
    dated = "target_years" in summary
    rows = [
        [name, *([year] if dated else []), *_cells(figures, _closed_before(summary, year, name))]
        for year, part in _by_year(summary).items()
        for name, figures in part["candidates"].items()
        if "viable" in figures
    ]
    missing = f"Missing ({result.settings['currency']}/kW a year)"
    columns = ["Candidate", *(["Year"] if dated else []), "In market (MW)", "Average IRR", "Hurdle", missing, "Verdict"]
    answer = _after_loop(result) if "converged" in summary else _without_loop(summary)
    return Headline(answer + _adequacy(summary), columns, rows)


def _by_year(summary: dict[str, Any]) -> dict[str, Any]:
    return dict(summary.get("target_years", {"": summary}))


def _closed_before(summary: dict[str, Any], year: str, name: str) -> bool:
    """Whether plant that already existed had left the market in an earlier target year."""
    earlier = (part["candidates"][name] for when, part in _by_year(summary).items() if year and int(when) < int(year))
    return any(each["status"] != "new" and "viable" in each and not each["in_market_mw"] for each in earlier)


def _cells(figures: dict[str, Any], closed_before: bool) -> list[str]:
    average, error = figures["average_irr"], figures["average_irr_se"] or 0
    verdict = "at the margin" if figures["last_unit_of_swing"] else "viable" if figures["viable"] else "not viable"
    if verdict == "not viable" and figures["in_market_mw"] and figures.get("newest_vintage_mw") == 0:
        verdict = "no more built"
    if verdict == "viable" and closed_before:
        verdict = "viable, had it stayed"
    if figures["hurdle_within_error"] and not figures["last_unit_of_swing"]:
        verdict += ", within error"
    return [
        number(figures["in_market_mw"]),
        "no outlay" if average is None else f"{with_error(100 * average, 100 * error, 1)}%",
        percent(figures["hurdle_rate"]),
        number(figures["missing_money_per_kw_year"], 1),
        verdict,
    ]


def _first_few(parts: list[str]) -> str:
    shown = parts if len(parts) <= _MOST_NAMED else [*parts[: _MOST_NAMED - 1], f"{len(parts) - _MOST_NAMED + 1} more"]
    return listed(shown)


def _after_loop(result: Result) -> str:
    summary, states = result.summary, result.tables["iterations"]
    if not summary["converged"]:
        return f"The loop did not settle in {summary['iterations']} iterations: these figures are no equilibrium."
    # Each candidate's change from the first iteration to the last, in the last year that it can stand.
    latest = states.groupby(["candidate", "iteration"], sort=False)["in_market_mw"].last().groupby("candidate")
    change = (latest.last() - latest.first()).sort_values(key=abs, ascending=False)
    clauses = [
        f"{_first_few([f'{number(abs(mw))} MW of {name}' for name, mw in moved.items()])} {verb}"
        for verb, moved in (("enter", change[change > 0]), ("leave", change[change < 0]))
        if len(moved)
    ]
    when = f"Up to {max(summary['target_years'], key=int)}: " if "target_years" in summary else ""
    return f"{when}{'; '.join(clauses)}." if clauses else "No capacity enters or leaves the market."


def _without_loop(summary: dict[str, Any]) -> str:
    candidates = summary["candidates"]
    if len(candidates) == 1:
        ((name, figures),) = candidates.items()
        verdict = f"{name} is {'viable' if figures['viable'] else 'not viable'}"
        if figures["average_irr"] is None:
            return f"{verdict}, with no outlay to recover."
        average, hurdle = percent(figures["average_irr"]), percent(figures["hurdle_rate"])
        return f"{verdict}: its average IRR is {average}, and its hurdle rate {hurdle}."
    viable = [name for name, figures in candidates.items() if figures["viable"]]
    return f"Viable, of {len(candidates)} candidates: {_first_few(viable) if viable else 'none'}."


def _adequacy(summary: dict[str, Any]) -> str:
    zones = [(year, zone, row) for year, part in _by_year(summary).items() for zone, row in part["zones"].items()]
    if "lole_hours" not in zones[0][2]:
        return ""
    year, zone, worst = max(zones, key=lambda entry: entry[2]["lole_hours"])
    where = _where(summary, year, zone)
    hours = with_error(worst["lole_hours"], worst["lole_hours_se"], 1)
    text = f" Loss of load {'is highest' + where + ', at' if len(zones) > 1 else 'is'} {hours} hours a year"
    gaps = {(when, name): row["capacity_gap_mw"] for when, name, row in zones if row.get("capacity_gap_mw")}
    if list(gaps) == [(year, zone)]:
        return f"{text}, and {number(gaps[year, zone])} MW of firm capacity would meet the standard."
    if gaps:
        largest_first = sorted(gaps, key=gaps.__getitem__, reverse=True)
        lacking = [f"{number(gaps[each])} MW{_where(summary, *each)}" for each in largest_first]
        return f"{text}. To meet the standard, firm capacity is lacking: {_first_few(lacking)}."
    return f"{text}, within the standard." if "capacity_gap_mw" in worst else f"{text}."


def _where(summary: dict[str, Any], year: str, zone: str) -> str:
    return (f" in {zone}" if len(summary["zones"]) > 1 else "") + (f" in {year}" if year else "")
