"""The look that all charts share."""

import html
import json
import math
import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import plotly.graph_objects as go

INK, MUTED, GRID = "#1f2933", "#7b8794", "#e4e7eb"
ACCENT, OBSERVED, GOOD, BAD = "#1f6fb2", "#d1495b", "#2a9d8f", "#d1495b"
PALETTE = ("#1f6fb2", "#e07b39", "#2a9d8f", "#8e6bbf", "#c9a227", "#d1495b", "#5b8c3e", "#6b7a8f", "#b5651d", "#4cb5e0")

# A technology keeps its colour in every chart. The first word found in a name decides.
_TECHNOLOGIES = {
    "unserved|shortage": "#c1121f",
    "solar|pv": "#f2b705",
    "offshore": "#1b7f9e",
    "wind|onshore": "#4cb5e0",
    "pumped": "#5e60ce",
    "hydro|river|reservoir": "#2456a6",
    "battery|batteries|storage|store": "#2a9d8f",
    "dsr|response": "#c04bc0",
    "nuclear": "#8e6bbf",
    "lignite": "#7f5539",
    "coal": "#4a4e57",
    "oil|diesel": "#9c6644",
    "chp": "#7a8b2e",
    "ocgt|peaker": "#d1495b",
    "ccgt|gas": "#e07b39",
    "biomass|bio|waste": "#2e6b34",
    "import|imports": "#9aa5b1",
}


@dataclass(frozen=True)
class Chart:
    """A figure with the plain text that goes above and below it."""

    title: str
    figure: Any
    """A Plotly figure, or the dict of its `data` and `layout`, which reaches a page without Plotly's slow checks."""
    caption: str = ""

    def titled(self) -> Any:
        """The figure with its title drawn in, for use outside a report."""
        return go.Figure(self.figure).update_layout(title=label(self.title), margin={"t": 56})

    def to_json(self) -> str:
        """The figure as Plotly's script reads it."""
        if isinstance(self.figure, dict):
            return json.dumps(self.figure, default=_with_gaps, allow_nan=False)
        return str(self.figure.to_json())


def _with_gaps(values: "pd.Series[Any]") -> list[Any]:
    """JSON has no NaN or infinity, and Plotly leaves out a point that is null."""
    return [None if pd.isna(value) or value in (math.inf, -math.inf) else value for value in values.tolist()]


def figure(x_title: str = "", y_title: str = "", height: int = 380) -> Any:
    """An empty figure in the house style."""
    return go.Figure(layout=house_layout(x_title, y_title, height))


def house_layout(x_title: str = "", y_title: str = "", height: int = 380) -> dict[str, Any]:
    """The layout that every figure starts from. Axis titles are plain text, and carry their unit."""
    axis = {"gridcolor": GRID, "zerolinecolor": MUTED, "automargin": True, "exponentformat": "none"}
    return {
        "template": {"layout": {"colorway": PALETTE, "xaxis": axis, "yaxis": axis}},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
        "height": height,
        "margin": {"l": 10, "r": 16, "t": 10, "b": 10},
        "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.02, "x": 0},
        "xaxis": {"title": {"text": label(x_title), "standoff": 10}},
        "yaxis": {"title": {"text": label(y_title), "standoff": 10}},
    }


def label(text: object) -> str:
    """A user's text made safe for a chart, where Plotly would read tags and hover fields in it."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;")


def colour(name: str) -> str:
    """The colour of a technology, or a steady one for any other name."""
    return _technology_colour(name) or PALETTE[zlib.crc32(name.encode()) % len(PALETTE)]


def colours(names: Iterable[str]) -> dict[str, str]:
    """Colours for names that share a chart: each technology's own, in shades where it comes more than once."""
    chosen: dict[str, str] = {}
    uses: dict[str, int] = {}
    own = {name: _technology_colour(name) for name in names}
    free = [spare for spare in PALETTE if spare not in own.values()] or list(PALETTE)
    others = 0
    for name, base in own.items():
        if base is None:
            base, others = free[others % len(free)], others + 1
        chosen[name] = _lighter(base, 0.35 * (uses.get(base, 0) % 3))
        uses[base] = uses.get(base, 0) + 1
    return chosen


def band(x: Iterable[Any], low: Iterable[float], high: Iterable[float], name: str, shade: str = ACCENT) -> Any:
    """A shaded area between two lines."""
    along = list(x)
    return go.Scatter(
        x=along + along[::-1],
        y=[*high, *list(low)[::-1]],
        name=label(name),
        mode="lines",
        fill="toself",
        fillcolor=translucent(shade, 0.18),
        line={"width": 0},
        hoverinfo="skip",
    )


def translucent(shade: str, opacity: float) -> str:
    """A ``#rrggbb`` colour that lets others show through."""
    return "rgba({}, {}, {}, {})".format(*bytes.fromhex(shade[1:]), opacity)


def _technology_colour(name: str) -> str | None:
    words = set(re.findall("[a-z]+", name.lower()))
    return next((shade for known, shade in _TECHNOLOGIES.items() if words & set(known.split("|"))), None)


def _lighter(shade: str, amount: float) -> str:
    return "#" + bytes(round(part + (255 - part) * amount) for part in bytes.fromhex(shade[1:])).hex()
