"""The charts skip Plotly's checks on their way to the page, so they are checked here."""

import json

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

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


@pytest.mark.parametrize("cost", [0, 10_000], ids=["far above", "far below"])
def test_a_candidate_far_from_its_hurdle_is_still_in_view(study, peaker, cost):
    old = peaker | {"status": "existing", "capex_per_kw": 0, "max_units": 1, "fixed_om_per_kw_year": 1,
                    "marginal_cost_per_mwh": cost}  # fmt: skip
    drawn = simulator.run(study(old)).charts()
    assert drawn["IRR against hurdle by iteration"].layout.yaxis.range is None
    assert drawn["IRR against the hurdle rate"].layout.xaxis.range is None


def test_a_huge_return_does_not_hide_a_close_call(study, peaker):
    old = peaker | {"name": "old", "status": "existing", "capex_per_kw": 0, "max_units": 1, "fixed_om_per_kw_year": 1}
    drawn = simulator.run(study(peaker, old)).charts()
    assert drawn["IRR against the hurdle rate"].layout.xaxis.range[1] == 50
    lowest, highest = drawn["IRR against hurdle by iteration"].layout.yaxis.range
    assert -52 <= lowest < 0 < highest == 52


def test_with_no_outlay_no_chart_of_irrs_is_drawn(study, peaker):
    drawn = simulator.run(study(peaker | {"status": "existing", "capex_per_kw": 0})).charts()
    assert list(drawn) == ["Revenue by source, and what is missing", "Capacity by iteration"]
