"""The candidates' units across the target years: which agents judge them, and what a move does to later years."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from mesa.model import Model

from agents.capacity import CapacityAgent, Plant
from agents.capacity_lifetimes import Lifetimes
from market.moves import Fleet, Move

Status = Literal["new", "existing", "refurbished"]


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """A plant, and when and how much of it can be in the market."""

    plant: Plant
    status: Status
    max_units: int
    start_units: int
    lifetime_years: int
    earliest_year: int
    """When building or refurbishing can start."""
    construction_years: int = 0


@dataclass(frozen=True)
class Review:
    """One judgement of a vintage: in `target_year`, of the years from `first_year` to before `end_year`."""

    target_year: int
    first_year: int
    end_year: int
    sunk: bool


def vintages(candidate: Candidate, target_years: Sequence[int]) -> list[list[Review]]:
    """The reviews that each vintage of a candidate goes through, earliest first.

    New plant has a vintage for each target year that it can be ready by. Other plant has one.
    """
    first, life = target_years[0], candidate.lifetime_years
    ready = max(first, candidate.earliest_year + candidate.construction_years)

    def reviews(start: int, end: int, sunk: bool) -> list[Review]:
        years = [year for year in target_years if start <= year < end]
        return [
            Review(year, start, end, False) if year == years[0] and not sunk else Review(year, year, end, True)
            for year in years
        ]

    if candidate.status == "new":
        return [reviews(year, year + life, sunk=False) for year in target_years if year >= ready]
    if candidate.status == "existing":
        return [reviews(first, first + life, sunk=True)]
    return [reviews(first, candidate.earliest_year, sunk=True) + reviews(ready, ready + life, sunk=False)]


@dataclass(frozen=True)
class Place:
    """Where an agent stands in the fleet."""

    candidate: Candidate
    target_year: int
    vintage: int
    """The first target year of its units."""
    earlier: CapacityAgent | None
    """The agent of the same units in the target year before."""


class CandidateFleet:
    """One agent for each vintage of each candidate in each target year. A closed unit stays closed in later years."""

    def __init__(
        self, model: Model, candidates: Sequence[Candidate], target_years: Sequence[int], seed: int, lifetimes: int
    ) -> None:
        self.candidates = sorted(candidates, key=lambda candidate: candidate.plant.name)
        self.places: dict[CapacityAgent, Place] = {}
        """By name, then vintage, then target year, whatever the order of the study."""
        next_year = dict(pairwise(target_years))
        for candidate in self.candidates:
            sampled = Lifetimes(seed, candidate.plant.name, lifetimes)
            for index, reviews in enumerate(vintages(candidate, target_years)):
                earlier = None
                for review in reviews:
                    agent = CapacityAgent(
                        model,
                        candidate.plant,
                        sampled,
                        year=review.first_year,
                        life_years=review.end_year - review.first_year,
                        sunk=review.sunk,
                        next_review_year=next_year.get(review.target_year),
                        units=0 if index else candidate.start_units,
                    )
                    self.places[agent] = Place(candidate, review.target_year, reviews[0].target_year, earlier)
                    earlier = agent
        self._standing: dict[tuple[str, int], list[CapacityAgent]] = {}
        for agent, place in self.places.items():
            self._standing.setdefault((agent.plant.name, place.target_year), []).append(agent)

    def __iter__(self) -> Iterator[CapacityAgent]:
        return iter(self.places)

    @property
    def state(self) -> Fleet:
        """Each agent's units."""
        return tuple(agent.units for agent in self)

    @property
    def capacity_mw(self) -> float:
        """The capacity in the market, summed over the target years."""
        return sum(agent.in_market_mw for agent in self)

    def agents_of(self, name: str, target_year: int) -> list[CapacityAgent]:
        """A candidate's agents in one target year, the oldest vintage first."""
        return self._standing.get((name, target_year), [])

    def units(self, target_year: int) -> dict[str, int]:
        """Each candidate's units in the market."""
        names = (candidate.plant.name for candidate in self.candidates)
        return {name: sum(agent.units for agent in self.agents_of(name, target_year)) for name in names}

    def deciding(self, agent: CapacityAgent) -> CapacityAgent:
        """The agent whose verdict counts: itself, unless it takes as sunk a CAPEX that an earlier one did not pay."""
        investor: CapacityAgent | None = agent
        while investor and investor.sunk:
            investor = self.places[investor].earlier
        return investor if investor and not investor.units else agent

    def room(self, agent: CapacityAgent) -> int:
        """How many more units an agent could have. An older vintage has first call on `max_units`."""
        place = self.places[agent]
        vintages_there = self.agents_of(agent.plant.name, place.target_year)
        most = place.candidate.max_units - sum(older.units for older in vintages_there[: vintages_there.index(agent)])
        return (min(most, place.earlier.units) if place.earlier else most) - agent.units

    def apply(self, moves: Sequence[Move[CapacityAgent]]) -> None:
        """Make the moves. Units that enter stand in later years too, unless their like closes there."""
        before = {agent: agent.units for agent in self}
        change = {move.who: move.units for move in moves}
        for agent, place in self.places.items():
            agent.units += change.get(agent, 0)
            earlier = place.earlier
            if earlier and agent not in change and agent.appraisal.viable and before[agent] == before[earlier]:
                agent.units = earlier.units
            agent.units += min(self.room(agent), 0)
