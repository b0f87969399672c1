"""A result as one page that opens offline: the answer, a short table, then the charts."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs

from simulator.outputs.charts import Chart
from simulator.outputs.headline import number
from simulator.outputs.result import Result, headline_of
from simulator.outputs.summary import flattened
from simulator.studies import part_of
from simulator.version import VERSION

MOST_DETAIL_ROWS = 600


def report_html(result: Result) -> str:
    """The whole of report.html."""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f'<title>{escape(_title(result))}</title></head>\n<body style="margin: 0">{_page(result)}</body></html>\n'
    )


def notebook_html(result: Result) -> str:
    """The report for a notebook cell, in a frame, since notebooks differ in which scripts they let a cell run."""
    page = escape(report_html(result))
    return f'<iframe srcdoc="{page}" style="width: 100%; height: 900px; border: 0" title="Hurdle report"></iframe>'


def _page(result: Result) -> str:
    headline = headline_of(result)
    charts: list[Chart] = part_of(result.kind, "report").charts(result)
    style, script = (Path(__file__).with_suffix(ending).read_text(encoding="utf-8") for ending in (".css", ".js"))
    warnings = "".join(f"<li>{escape(warning)}</li>" for warning in result.warnings)
    figures = {key: value for key, value in result.summary.items() if key != "warnings"}
    parts = [
        f'<style>{style}</style><main class="hurdle">',
        f'<p class="study">{escape(_title(result))}</p><h1>{escape(headline.answer)}</h1>',
        _table(headline.columns, headline.rows) if headline.rows else "",
        f'<ul class="warnings">{warnings}</ul>' if warnings else "",
        f"<script>{get_plotlyjs()}</script><script>{script}</script>" if charts else "",
        *(_section(chart, f"chart-{index}") for index, chart in enumerate(charts)),
        _details("All figures", figures, "summary.json"),
        _details("Settings", result.settings, "run.json"),
        f"<footer>Made with Hurdle {VERSION}. A figure after ± is one standard error.</footer></main>",
    ]
    return "\n".join(parts)


def _title(result: Result) -> str:
    return str(result.settings.get("title") or f"{result.name} ({result.kind} study)")


def _section(chart: Chart, identifier: str) -> str:
    data = chart.to_json().replace("<", "\\u003c")
    caption = f'<p class="caption">{escape(chart.caption)}</p>' if chart.caption else ""
    return (
        f'<section><h2>{escape(chart.title)}</h2>{caption}<div class="chart" id="{identifier}"></div>'
        f'<script>draw("{identifier}", {data});</script></section>'
    )


def _details(title: str, block: dict[str, Any], file: str) -> str:
    values = list(flattened(block).items())
    rows = [(key, _cell(value)) for key, value in values[:MOST_DETAIL_ROWS]]
    if len(values) > MOST_DETAIL_ROWS:
        rows.append(("...", f"the rest is in {file}"))
    return f"<details><summary>{title}</summary>{_table((), rows)}</details>"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return number(value) if abs(value) >= 1e5 else f"{value:.6g}"
    return "null" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        # A long key may wrap between its words.
        texts = (re.sub(r"(?<=[a-z][_.])(?=[a-z])", "<wbr>", escape(str(cell))) for cell in cells)
        texts = (text.replace(" ± ", "&nbsp;±&nbsp;") for text in texts)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    head = line("th", columns) if any(columns) else ""
    return f'<div class="scrolls"><table>{head}{"".join(line("td", row) for row in rows)}</table></div>'
