"""Charts of a grid and of a goal seek."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from simulator.outputs.charts import ACCENT, MUTED, Chart, colours, figure, label
from simulator.outputs.headline import listed
from simulator.studies.sweep.view import View

MOST_SERIES = 6
MOST_PANELS = 6
MOST_MARKERS = 40
MOST_UPRIGHT_BARS = 12
_DASHES = ("solid", "dash", "dot")
_ERRORS = "Whiskers show one standard error."


def over_the_grid(view: View, output: str) -> Iterator[Chart]:
    """Lines along the longest ordered axis, bars where none has an order, or a heat map where lines would crowd."""
    points = view.points
    sizes = {axis: size for axis in view.axes if (size := points[axis].nunique()) > 1}
    if not sizes:
        yield from _by_seed(view, output)
        return
    along, *others = sorted(sizes, key=lambda axis: (not (view.is_ordered(axis) and sizes[axis] > 2), -sizes[axis]))
    others.sort(key=lambda axis: -sizes[axis])
    together = 2 if len(others) > 1 and sizes[others[0]] * sizes[others[1]] <= MOST_SERIES else 1
    across, apart = others[:together], others[together:]
    panels = _groups(view, points, apart)
    if len(panels) > MOST_PANELS:
        yield from (_main_effect(view, output, axis) for axis in list(sizes)[:MOST_PANELS])
        return
    for name, rows in panels.items():
        title = (
            f"{output} by {listed([view.short(axis) for axis in (along, *across)])}{f', with {name}' if name else ''}"
        )
        if across and sizes[across[0]] > MOST_SERIES:
            yield Chart(title, _heat_map(view, rows, output, along, across[0]))
        else:
            chart = _series(view, rows, output, along, across)
            yield Chart(title, chart, _ERRORS if _errors(view, rows, output) else "")


def searches(view: View, goal: dict[str, Any]) -> Iterator[Chart]:
    """The output at each trial of the first searches, against the target."""
    runs, setting, output = view.result.tables["runs"], goal["setting"], goal["output"]
    output = f"summary.{output}" if f"summary.{output}" in runs else output
    if output not in runs:
        return
    chart = figure(view.title(setting), view.title(output))
    groups = _groups(view, runs, [*view.axes, *(["seed"] if "means" in view.result.tables else [])])
    for name, shade in colours(list(groups)[:MOST_SERIES]).items():
        rows = groups[name].sort_values(setting)
        chart.add_scatter(
            x=rows[setting], y=view.values(rows, output), name=label(name), mode="lines+markers", line_color=shade
        )
    target = next(goal[side] for side in ("target", "at_most", "at_least") if goal[side] is not None)
    chart.add_hline(target, line={"color": MUTED, "dash": "dash"})
    chart.update_layout(xaxis=view.axis_format(setting), yaxis=view.axis_format(output))
    some = f" It shows {MOST_SERIES} of {len(groups):,} searches." if len(groups) > MOST_SERIES else ""
    yield Chart(f"The search for {setting}", chart, f"Each mark is a run, and the dashed line is the target.{some}")


def _groups(view: View, rows: pd.DataFrame, axes: list[str], named: bool = True) -> dict[str, pd.DataFrame]:
    if not axes:
        return {"": rows}
    return {
        ", ".join(
            f"{view.short(axis) if named else ''} {view.setting_text(axis, value)}".strip()
            for axis, value in zip(axes, values, strict=True)
        ): group
        for values, group in rows.groupby(axes, sort=False, dropna=False)
    }


def _errors(view: View, rows: pd.DataFrame, output: str) -> dict[str, Any] | None:
    if f"{output}_se" not in rows or not (errors := view.values(rows, f"{output}_se").fillna(0)).any():
        return None
    return {"array": errors, "thickness": 1, "width": 3, "color": MUTED}


def _positions(view: View, rows: pd.DataFrame, axis: str) -> list[str]:
    return [label(view.setting_text(axis, value)) for value in rows[axis]]


def _series(view: View, rows: pd.DataFrame, output: str, along: str, across: list[str]) -> Any:
    as_lines, count = view.is_ordered(along), rows[along].nunique()
    # Bars lie on their side where their names would not fit beneath them.
    lying = not as_lines and (count > MOST_UPRIGHT_BARS or sum(map(len, set(_positions(view, rows, along)))) > 45)
    chart = figure(view.title(along), view.title(output))
    if lying:
        chart = figure(view.title(output), "", min(130 + 20 * len(rows) + 12 * count, 1600))
    groups = _groups(view, rows, across, named=any(map(view.is_ordered, across)))
    # A second setting sets the dashes, so that lines which coincide can still be told apart.
    dashes = list(rows[across[1]].unique()) if len(across) > 1 else []
    for name, shade in colours(groups).items():
        group = groups[name].sort_values(along) if as_lines else groups[name]
        values, errors = view.values(group, output), _errors(view, group, output)
        common = {"name": label(name), "marker_color": shade}
        if as_lines:
            mode = "lines+markers" if count <= MOST_MARKERS else "lines"
            line = {"color": shade, "dash": _DASHES[dashes.index(group[across[1]].iloc[0]) if dashes else 0]}
            chart.add_scatter(x=group[along], y=values, error_y=errors, mode=mode, line=line, **common)
        elif lying:
            chart.add_bar(x=values, y=_positions(view, group, along), error_x=errors, orientation="h", **common)
        else:
            chart.add_bar(x=_positions(view, group, along), y=values, error_y=errors, **common)
    if lying:
        return chart.update_layout(xaxis=view.axis_format(output), yaxis={"type": "category", "autorange": "reversed"})
    x_axis = view.axis_format(along) if as_lines else {"type": "category"}
    return chart.update_layout(xaxis=x_axis, yaxis=view.axis_format(output))


def _heat_map(view: View, rows: pd.DataFrame, output: str, along: str, across: str) -> Any:
    chart = figure(view.title(along), view.title(across), 440)
    places: dict[str, Any] = {}
    for side, axis in (("x", along), ("y", across)):
        ordered = view.is_ordered(axis)
        places[side] = rows[axis] if ordered else _positions(view, rows, axis)
        chart.update_layout({f"{side}axis": view.axis_format(axis) if ordered else {"type": "category"}})
    bar = {"thickness": 14, "tickformat": view.axis_format(output).get("tickformat")}
    heat = go.Heatmap(**places, z=view.values(rows, output), colorscale="Viridis", colorbar=bar, hoverongaps=False)
    return chart.add_trace(heat)


def _main_effect(view: View, output: str, axis: str) -> Chart:
    values = view.values(view.points, output).groupby(view.points[axis], sort=view.is_ordered(axis))
    means = values.mean()
    reach = {"array": values.max() - means, "arrayminus": means - values.min(), "thickness": 1, "color": MUTED}
    chart = figure(view.title(axis), view.title(output), 320)
    ordered = view.is_ordered(axis)
    places = means.index if ordered else _positions(view, means.index.to_frame(), axis)
    chart.add_scatter(x=places, y=means, error_y=reach, mode="lines+markers" if ordered else "markers")
    chart.update_layout(
        xaxis=view.axis_format(axis) if ordered else {"type": "category"}, yaxis=view.axis_format(output)
    )
    return Chart(f"{output} by {axis}", chart, "The mean over all other settings, with the lowest and the highest.")


def _by_seed(view: View, output: str) -> Iterator[Chart]:
    tables = view.result.tables
    if "means" in tables and output in (rows := tables.get("goals", tables["runs"])):
        chart = figure("seed", view.title(output))
        errors = _errors(view, rows, output)
        chart.add_scatter(
            x=rows["seed"], y=view.values(rows, output), error_y=errors, mode="markers", marker_color=ACCENT
        )
        chart.update_layout(xaxis={"type": "category"}, yaxis=view.axis_format(output))
        yield Chart(f"{output} by seed", chart, _ERRORS if errors else "")
