"""Who has built what, and in which years it stands. Every `end_year` is the first year after."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from agents.bidding.award import Award
from agents.capacity import Plant
from agents.dcf.timeline import Floats
from market.ancillary import ReserveMarket
from market.dispatch.system import Renewable
from market.units import KW_PER_MW
from simulator.models.pathway.plan import Plan
from simulator.models.viability.fleet import Candidate


@dataclass(frozen=True)
class Contract:
    """One unit's award in a capacity auction. The unit cannot close while it runs."""

    first_year: int
    end_year: int
    payment_per_year: float

    def covers(self, year: int) -> bool:
        """Whether it runs in a year."""
        return self.first_year <= year < self.end_year


@dataclass(eq=False)
class Vintage:
    """A candidate's units that start together."""

    plant: Plant
    """With the CAPEX of the year of the decision."""
    first_year: int
    end_year: int
    units: int
    decided_in: int | None = None
    """None for the units that stand from the start."""
    closures: dict[int, int] = field(default_factory=dict)
    """The units that are gone from each year on."""
    contracts: list[Contract] = field(default_factory=list)

    def units_in(self, year: int) -> int:
        """The units that stand in a year."""
        if not self.first_year <= year < self.end_year:
            return 0
        return self.units - sum(units for gone, units in self.closures.items() if gone <= year)

    def kw_in(self, year: int) -> float:
        """Their capacity."""
        return self.units_in(year) * self.plant.unit_mw * KW_PER_MW

    def contracts_in(self, year: int) -> list[Contract]:
        """The contracts that run in a year."""
        return [contract for contract in self.contracts if contract.covers(year)]


@dataclass(frozen=True, eq=False)
class AwardedPlant:
    """An award for a renewable, placed in the calendar."""

    award: Award
    awarded_in: int
    due_year: int
    """Its first year, were it on time."""
    first_year: int
    end_year: int
    profile_mw: float
    """The MW of its technology's hourly profile that give the project's own mean output."""

    def stands_in(self, year: int) -> bool:
        """Whether it runs in a year."""
        return self.award.built and self.first_year <= year < self.end_year

    def is_expected_in(self, year: int, now: int) -> bool:
        """Whether others count on it for a year. They learn of a delay or a default only when the plant falls due."""
        if now >= self.due_year:
            return self.stands_in(year)
        return self.due_year <= year < self.due_year + self.award.operating_years

    def is_counted_on(self, now: int) -> bool:
        """Whether it stands, or others think that it will."""
        return now < self.due_year or (self.award.built and now < self.end_year)


class PathwayFleet:
    """The candidates' vintages and the awarded plant, those under construction included."""

    def __init__(self, plan: Plan) -> None:
        first_year = plan.years[0]
        self.vintages = [
            Vintage(candidate.plant, first_year, _first_end_year(candidate, first_year), candidate.start_units)
            for candidate in plan.candidates
            if candidate.start_units
        ]
        self.awarded: list[AwardedPlant] = []
        self.mean_yield_mwh_per_mw = {
            resource.name: float(resource.capacity_factor.sum(axis=1).mean())
            for resource in plan.system_in(first_year).resources
            if isinstance(resource, Renewable)
        }
        self._plan = plan

    def add_awards(self, awards: Iterable[Award], year: int) -> None:
        """Enter a round's awards. The year of an award is year 0 of its cash flows."""
        for award in awards:
            project = award.valuation.columns
            output_mwh = award.size_mw * KW_PER_MW * float(project["output_mwh_per_kw"][award.row])
            first_year = year + round(award.years_to_build) + 1
            self.awarded.append(
                AwardedPlant(
                    award,
                    awarded_in=year,
                    due_year=year + round(project["lead_years"][award.row]) + 1,
                    first_year=first_year,
                    end_year=first_year + round(award.operating_years),
                    profile_mw=output_mwh / self.mean_yield_mwh_per_mw[award.technology],
                )
            )

    def units_in(self, year: int) -> dict[str, int]:
        """Each candidate's units in a year, as far as they are decided."""
        units = dict.fromkeys(self._plan.candidate_names, 0)
        for vintage in self.vintages:
            units[vintage.plant.name] += vintage.units_in(year)
        return units

    def expected_in(self, year: int, now: int) -> list[AwardedPlant]:
        """The awarded plant that is counted on for a year. For the present year, this is what stands."""
        return [plant for plant in self.awarded if plant.is_expected_in(year, now)]

    def reserve_revenue_per_kw(self, name: str, year: int, years: int = 1) -> Floats:
        """A candidate's net ancillary revenue from `year` on, beside the fleet of that year."""
        units = self.units_in(year)
        fleet_mw = {each.plant.name: units[each.plant.name] * each.plant.unit_mw for each in self._plan.candidates}
        revenue = np.zeros(years)
        if units[name]:
            for market in reserve_markets_in(self._plan, year):
                revenue += market.net_revenue_per_kw(name, fleet_mw, years)
        return revenue


def profile_mw(plants: Iterable[AwardedPlant]) -> dict[str, float]:
    """What some plant adds to each renewable of the dispatch."""
    total: defaultdict[str, float] = defaultdict(float)
    for plant in plants:
        total[plant.award.technology] += plant.profile_mw
    return dict(total)


def reserve_markets_in(plan: Plan, year: int) -> list[ReserveMarket]:
    """The balancing markets, moved along their trends to a year."""
    elapsed = year - plan.years[0]
    return [
        replace(
            market,
            volume_mw=market.volume_mw * (1 + market.volume_trend) ** elapsed,
            reservation_price_per_kw_year=market.reservation_price_per_kw_year * (1 + market.price_trend) ** elapsed,
        )
        for market in plan.reserve_markets
    ]


def first_work_year(candidate: Candidate, first_year: int) -> int:
    """When work on a candidate can start. The first decisions are taken at the end of the pathway's first year."""
    return max(candidate.earliest_year, first_year + 1)


def _first_end_year(candidate: Candidate, first_year: int) -> int:
    if candidate.status == "refurbished":
        return first_work_year(candidate, first_year)
    return first_year + candidate.lifetime_years
