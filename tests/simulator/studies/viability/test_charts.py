"""The charts skip Plotly's checks on their way to the page, so they are checked here."""

import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go

import simulator
from simulator.outputs.charts import Chart
from simulator.studies.viability.charts import charts


def test_plotly_accepts_every_chart_as_the_page_gets_it(study, peaker, staircase):
    free = peaker | {"name": "free", "status": "existing", "capex_per_kw": 0, "max_units": 1}
    years = [{"year": 2030, "system": staircase()}, {"year": 2035, "system": staircase(50)}]
    drawn = charts(simulator.run(study(peaker, free, system=None, target_years=years, reliability_standard_hours=3)))
    assert len(drawn) == 7
    for chart in drawn:
        on_the_page = json.loads(chart.to_json())
        assert go.Figure(on_the_page).to_plotly_json() == on_the_page


def test_a_value_that_json_cannot_hold_is_a_gap():
    figure = {"data": [{"x": pd.Series([1.5, np.nan, np.inf]), "y": pd.Series([None, 2, pd.NA], dtype=object)}]}
    assert json.loads(Chart("", figure).to_json()) == {"data": [{"x": [1.5, None, None], "y": [None, 2, None]}]}
