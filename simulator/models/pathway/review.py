"""One year's review by the capacity agents: who closes at the end of the year, and who starts to build."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mesa.model import Model

from agents.capacity import CapacityAgent, Plant
from agents.capacity_lifetimes import Lifetimes, Outlook, TargetYear
from market.dispatch.compiled import Floats
from market.moves import MoveRule, Stride, first_stride
from simulator.models.pathway.fleet import (
    Contract,
    PathwayFleet,
    Vintage,
    first_work_year,
    profile_mw,
    reserve_markets_in,
)
from simulator.models.pathway.market import PathwayMarket
from simulator.models.viability.fleet import Candidate
from simulator.models.viability.market import TargetMarket
from simulator.models.viability.sources import DispatchRents


@dataclass(eq=False)
class Stake:
    """Units that are free to stay or go, or that could be built. The agent holds those that the market alone pays."""

    agent: CapacityAgent
    first_year: int
    end_year: int
    most_units: int
    vintage: Vintage | None
    """Where the units stand; None if they are still to be built."""
    contracts: dict[int, list[Contract]] = field(default_factory=dict)
    """This year's awards in the capacity auction, by the number of the unit."""

    @property
    def room(self) -> int:
        """The units that are neither in the market nor under contract."""
        return self.most_units - self.agent.units - len(self.contracts)

    def contracted_in(self, year: int) -> int:
        """The units that this year's contracts keep in a year."""
        return sum(any(contract.covers(year) for contract in held) for held in self.contracts.values())

    def change_in(self, year: int) -> int:
        """What the decisions so far add to the fleet of a year."""
        if not self.first_year <= year < self.end_year:
            return 0
        return self.agent.units + self.contracted_in(year) - (self.most_units if self.vintage else 0)


@dataclass(frozen=True)
class Decision:
    """Units that will enter or, if negative, leave."""

    year: int
    candidate: str
    from_year: int
    units: int
    change_mw: float
    contracted_units: int
    average_irr: float | None
    """As the agent last judged it, without a capacity contract."""


class Review:
    """The agents simulate next year, and each year in which plant that is started now would be ready.

    They count what is under construction and what is awarded. An outlook's years count from next year.
    """

    def __init__(
        self, model: Model, market: PathwayMarket, fleet: PathwayFleet, lifetimes: Mapping[str, Lifetimes], year: int
    ) -> None:
        self.year, self._model, self._market, self._fleet, self._lifetimes = year, model, market, fleet, lifetimes
        self._plan = plan = market.plan
        self.stakes = [*self._standing(), *self._entrants()]
        self.target_years = sorted({year + 1, *(stake.first_year for stake in self.stakes)})
        self.sources = {target: self._source(target) for target in self.target_years}
        self.markets = {target: TargetMarket(source, plan.price_cap) for target, source in self.sources.items()}
        self.settled = True

    def settle(self, stakes: Sequence[Stake]) -> None:
        """Move these stakes' units by the viability rule, until the market holds what is viable."""
        if not stakes or not self._plan.max_iterations:
            return
        rule = MoveRule({stake.agent: self._stride(stake) for stake in stakes})
        for _ in range(self._plan.max_iterations):
            outlook = self.outlook()
            prolonged = _next_year_prolonged(outlook)
            for stake in stakes:
                _appraise(stake, outlook, prolonged)
            wishes = [wish for stake in stakes if (wish := stake.agent.wish(stake.room))]
            units = tuple(stake.agent.units for stake in stakes)
            moves = rule.choose(wishes, units, sum(stake.agent.in_market_mw for stake in stakes))
            if not moves:
                return
            for move in moves:
                move.who.units += move.units
        self.settled = False

    def units_in(self, year: int) -> dict[str, int]:
        """Each candidate's units in a year, if the decisions so far are carried out."""
        units = self._fleet.units_in(year)
        for stake in self.stakes:
            units[stake.agent.plant.name] += stake.change_in(year)
        return units

    def outlook(self, firm_mw: Mapping[int, Floats] | None = None) -> Outlook:
        """What capacity would earn, if need be with more firm MW in each zone of some target years."""
        targets = []
        for year, market in self.markets.items():
            units = self.units_in(year)
            if firm_mw and year in firm_mw:
                market = TargetMarket(self._source(year, firm_mw[year]), self._plan.price_cap)
            in_market_mw = {
                each.plant.name: units[each.plant.name] * each.plant.unit_mw for each in self._plan.candidates
            }
            targets.append(TargetYear(year - self.year - 1, market.full_run(units).earnings, in_market_mw))
        return Outlook(targets, reserve_markets_in(self._plan, self.year + 1), self._market.cap_level)

    def missing_money_per_kw_year(self, stake: Stake, outlook: Outlook) -> float:
        """What a stake's spare units lack. Plant that stands asks no more than it needs to stay one more year."""
        if stake.vintage is None:
            return stake.agent.missing_money_per_kw_year(outlook)
        staying = self._agent(stake.agent.plant, stake.first_year, stake.end_year, sunk=True, next_review=1)
        staying.remove()
        return staying.missing_money_per_kw_year(outlook)

    def carry_out(self) -> list[Decision]:
        """Enter the closures, the new vintages and the contracts in the fleet."""
        decisions = []
        for stake in self.stakes:
            plant, vintage, kept = stake.agent.plant, stake.vintage, stake.most_units - stake.room
            change = -stake.room if vintage else kept
            if vintage and change:
                vintage.closures[stake.first_year] = -change
            elif change:
                vintage = Vintage(plant, stake.first_year, stake.end_year, kept, decided_in=self.year)
                self._fleet.vintages.append(vintage)
            if vintage and (change or stake.contracts):
                vintage.contracts += [contract for held in stake.contracts.values() for contract in held]
                judged = getattr(stake.agent, "appraisal", None)
                figures = (change, change * plant.unit_mw, len(stake.contracts), judged and judged.average_irr)
                decisions.append(Decision(self.year, plant.name, stake.first_year, *figures))
        return decisions

    def _standing(self) -> Iterator[Stake]:
        """Plant that has run is judged with its CAPEX sunk, unless a contract binds it."""
        start = self.year + 1
        for vintage in self._fleet.vintages:
            free = vintage.units_in(start) - len(vintage.contracts_in(start))
            if free and vintage.first_year < start:
                agent = self._agent(vintage.plant, start, vintage.end_year, sunk=True)
                agent.units = free
                yield Stake(agent, start, vintage.end_year, free, vintage)

    def _entrants(self) -> Iterator[Stake]:
        for candidate in self._plan.candidates:
            start = self.year + 1 + candidate.construction_years
            if room := self._room_to_build(candidate, start):
                plant, end = candidate.plant, start + candidate.lifetime_years
                plant = replace(plant, capex_per_kw=plant.capex_per_kw * self._plan.capex_factor(plant.name, self.year))
                yield Stake(self._agent(plant, start, end, sunk=False), start, end, room, None)

    def _room_to_build(self, candidate: Candidate, start: int) -> int:
        name, work_from = candidate.plant.name, first_work_year(candidate, self._plan.years[0])
        if candidate.status == "new" and self.year + 1 >= work_from:
            return candidate.max_units - self._fleet.units_in(start)[name]
        if candidate.status == "refurbished" and self.year + 1 == work_from:
            return self._fleet.units_in(self.year)[name]
        return 0

    def _agent(self, plant: Plant, start: int, end: int, sunk: bool, next_review: int | None = None) -> CapacityAgent:
        lifetimes, wait = self._lifetimes[plant.name], start - self.year - 1
        return CapacityAgent(
            self._model, plant, lifetimes, year=wait, life_years=end - start, sunk=sunk, next_review_year=next_review
        )

    def _stride(self, stake: Stake) -> Stride:
        """A year's change is small, so the search starts with one unit."""
        return replace(first_stride(stake.most_units, stake.agent.plant.unit_mw, self._plan.max_move_mw), size=1)

    def _source(self, year: int, firm_mw: Floats | None = None) -> DispatchRents:
        return self._market.source(year, profile_mw(self._fleet.expected_in(year, self.year)), firm_mw)


def _appraise(stake: Stake, outlook: Outlook, prolonged: Outlook) -> None:
    """Plant that stands need not close yet if it would be viable were next year's market to last."""
    agent = stake.agent
    over_its_life = agent.appraise(outlook)
    if stake.vintage and len(outlook.target_years) > 1 and not over_its_life.next_unit_viable:
        verdicts = (over_its_life, agent.appraise(prolonged))
        agent.appraisal = max(verdicts, key=lambda verdict: (verdict.next_unit_viable, verdict.surplus_per_kw_year))


def _next_year_prolonged(outlook: Outlook) -> Outlook:
    first = outlook.target_years[0]
    return replace(outlook, target_years=[replace(first, year=target.year) for target in outlook.target_years])
