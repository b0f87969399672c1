"""What investors really earned: their cash flows at the prices and the weather that happened, in real money.

Beyond the last year that was simulated, that year's expected prices hold, and contracts run to their end.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from agents.capacity_dcf import CapacityDcf
from agents.dcf.cost_of_capital import real_rate
from agents.dcf.discounting import annuity
from agents.dcf.engine import DcfEngine
from agents.dcf.statement import Statement
from agents.dcf.timeline import Floats, during, each_year, floats, growth_index, in_year
from market.units import KW_PER_MW
from simulator.models.pathway.fleet import AwardedPlant, PathwayFleet, Vintage
from simulator.models.pathway.market import MarketYear


@dataclass(frozen=True, kw_only=True, eq=False)
class Investment:
    """Money put into one technology, and what came back."""

    technology: str
    due_year: int
    cash_flows: Floats
    """From the outlay in year 0."""
    required_return: float
    """The real WACC or the hurdle rate."""


@dataclass(frozen=True, kw_only=True, eq=False)
class SettledAward:
    """One award's accounts. Yearly arrays start with the year of the award."""

    plant: AwardedPlant
    statement: Statement
    """Of the whole plant."""
    real_wacc: float

    @property
    def capital_cost(self) -> Floats:
        """CAPEX and interest during construction, as an annuity over the life. An unbuilt plant's falls at once."""
        award, capex, last_year = self.plant.award, self.statement.capex[0], len(self.statement.capex) - 1
        if not award.built:
            return in_year(capex, 0, last_year)
        at_start = capex * (1 + self.real_wacc) ** award.years_to_build
        operating = during(award.years_to_build + 1, award.operating_years, last_year)
        return annuity(at_start, self.real_wacc, award.operating_years) * operating

    @property
    def investment(self) -> Investment:
        """After tax, with penalties and bonds."""
        return Investment(
            technology=self.plant.award.technology,
            due_year=self.plant.due_year,
            cash_flows=self.statement.free_cash_flow,
            required_return=self.real_wacc,
        )


def settled_awards(fleet: PathwayFleet, history: Sequence[MarketYear]) -> Iterator[SettledAward]:
    """Settle every award, in batches that share their round, group and fate."""
    batches: defaultdict[object, list[AwardedPlant]] = defaultdict(list)
    for plant in fleet.awarded:
        batches[plant.award.round, plant.award.group, plant.award.case].append(plant)
    for plants in batches.values():
        yield from _settle(plants, fleet, [year for year in history if year.year >= plants[0].awarded_in])


def _settle(plants: list[AwardedPlant], fleet: PathwayFleet, since: Sequence[MarketYear]) -> Iterator[SettledAward]:
    """A statement is linear in output, so each year's lies on the line through no output and the mean output."""
    name, case = plants[0].award.technology, plants[0].award.case
    prices = [*(year.capture_price_of(name) for year in since[1:]), since[-1].expected.capture_price_per_mwh[name]]
    engine = DcfEngine.stack([plant.award.engine for plant in plants]).changed(price_path_per_mwh=floats(prices))
    levels = [plant.award.price for plant in plants]
    mean, idle = engine.statement(levels, case), engine.changed(capacity_factor=0.0).statement(levels, case)
    weather = np.ones(mean.capex.shape[-1])
    known = [year.yield_mwh_per_mw[name] / fleet.mean_yield_mwh_per_mw[name] for year in since][: len(weather)]
    weather[: len(known)] = known
    size_kw = each_year([plant.award.size_mw * KW_PER_MW for plant in plants])
    real_size_kw = size_kw / growth_index(engine.project.inflation, len(weather) - 1)
    lines = {
        line.name: (getattr(idle, line.name) * (1 - weather) + getattr(mean, line.name) * weather)
        * (size_kw if line.name == "output_mwh" else real_size_kw)
        for line in fields(Statement)
    }
    rates = np.broadcast_to(real_rate(engine.project.wacc, engine.project.inflation), len(plants))
    for row, plant in enumerate(plants):
        statement = Statement(**{line: values[row] for line, values in lines.items()})
        yield SettledAward(plant=plant, statement=statement, real_wacc=float(rates[row]))


def capacity_payments(vintage: Vintage, year: int) -> float:
    """What a vintage is paid in a year for being there."""
    contracted = sum(contract.payment_per_year for contract in vintage.contracts_in(year))
    return contracted + vintage.plant.capacity_payment_per_kw_year * vintage.kw_in(year)


def capital_cost(vintage: Vintage, year: int) -> float:
    """The annuity of CAPEX at the hurdle rate. Closing early does not end it."""
    if vintage.decided_in is None or not vintage.first_year <= year < vintage.end_year:
        return 0.0
    capex = vintage.plant.capex_per_kw * vintage.kw_in(vintage.first_year)
    return float(annuity(capex, vintage.plant.hurdle_rate, vintage.end_year - vintage.first_year))


def vintage_investment(vintage: Vintage, fleet: PathwayFleet, history: Sequence[MarketYear]) -> Investment:
    """The outlay and the revenues of the viability rule, so that the IRR compares with the hurdle rate."""
    plant, last, life = vintage.plant, history[-1], range(vintage.first_year, vintage.end_year)
    earned_per_kw = {
        year.year: year.rent_of(plant.name) / (units * plant.unit_mw * KW_PER_MW)
        + fleet.reserve_revenue_per_kw(plant.name, year.year)[0]
        for year in history
        if year.year in life and (units := fleet.units_in(year.year)[plant.name])
    }
    later = range(last.year + 1, vintage.end_year)
    reserves = fleet.reserve_revenue_per_kw(plant.name, last.year, len(later) + 1)[1:]
    earned_per_kw |= dict(zip(later, last.expected.rent_per_kw[plant.name] + reserves, strict=True))
    revenues = [earned_per_kw.get(year, 0.0) * vintage.kw_in(year) + capacity_payments(vintage, year) for year in life]
    closing = {**vintage.closures, vintage.end_year: vintage.units_in(life[-1])}
    costs = (plant.capex_per_kw, plant.fixed_om_per_kw_year)
    outlay_per_kw = sum(
        units * CapacityDcf(*costs, end - life[0], plant.risk_free_rate, plant.hurdle_rate).outlay_per_kw
        for end, units in closing.items()
    )
    return Investment(
        technology=plant.name,
        due_year=vintage.first_year,
        cash_flows=floats([-outlay_per_kw * plant.unit_mw * KW_PER_MW, *revenues]),
        required_return=plant.hurdle_rate,
    )
