"""The economic viability assessment as a Mesa model: one step is one iteration of Elia's loop."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mesa.model import Model

from agents.capacity import Appraisal, CapacityAgent
from agents.capacity_lifetimes import Outlook, TargetYear
from market.ancillary import ReserveMarket
from market.moves import Fleet, Move, MoveRule, first_stride
from market.price_cap import PriceCap
from simulator.models.releasing import release
from simulator.models.viability.fleet import Candidate, CandidateFleet
from simulator.models.viability.market import Clustering, RentSource, TargetMarket

# Full runs take over once the medoids have settled, or brought no progress between two full runs, this often.
MOST_STALLS = 2


@dataclass(frozen=True)
class Iteration:
    """What one step saw and did."""

    full_run: bool
    fleet: Fleet
    appraisals: Mapping[CapacityAgent, Appraisal]
    moves: Sequence[Move[CapacityAgent]]


class ViabilityModel(Model):  # type: ignore[misc]
    """Capacity enters and leaves until what is in the market is viable and what is out is not.

    Step it while `running`. It then holds a full run of the final fleet, and `converged` says whether that settled.
    """

    def __init__(
        self,
        candidates: Sequence[Candidate],
        sources: Mapping[int, RentSource],
        price_cap: PriceCap,
        *,
        seed: int,
        lifetimes: int,
        max_iterations: int,
        max_move_mw: float | None = None,
        clustering: Clustering | None = None,
        reserve_markets: Sequence[ReserveMarket] = (),
        cap_level: int = 0,
    ) -> None:
        super().__init__(rng=seed)
        self.markets = {year: TargetMarket(sources[year], price_cap) for year in sorted(sources)}
        self.fleet = CandidateFleet(self, candidates, list(self.markets), seed, lifetimes)
        release(self)  # it has all of its agents
        self.rule = MoveRule(
            {
                agent: first_stride(place.candidate.max_units, agent.plant.unit_mw, max_move_mw)
                for agent, place in self.fleet.places.items()
            }
        )
        self.reserve_markets, self.max_iterations = reserve_markets, max_iterations
        self.iterations: list[Iteration] = []
        self.running, self.converged = True, False
        self.outlook: Outlook
        self._cap_level, self._clustering = cap_level, clustering
        self._until_refresh = 0
        self._stalls, self._least_unrest = 0, math.inf
        self._appraised: dict[tuple[Fleet, bool], dict[CapacityAgent, Appraisal]] = {}

    def step(self) -> None:
        """Run one iteration: simulate the market, let every agent judge it, and move the best in and the worst out."""
        if not self.running:
            return
        last = len(self.iterations) + 1 >= self.max_iterations
        full_run = last or self._clustering is None or self._until_refresh == 0
        self.outlook = self._simulate(full_run)
        appraisals = self._appraise(full_run)
        wishes = [wish for agent in self.fleet if (wish := agent.wish(self.fleet.room(agent)))]
        moves = self.rule.choose(wishes, self.fleet.state, self.fleet.capacity_mw)
        self.iterations.append(Iteration(full_run, self.fleet.state, appraisals, [] if last else moves))
        if not moves and (self._clustering is None or (full_run and not self.rule.held(self.fleet.state))):
            self.converged, self.running = True, False
        elif last:
            self.running = False
        elif moves:
            self.fleet.apply(moves)
        if self.running and self._clustering:
            self._review_medoids(wishes, full_run, settled=not moves)

    def _simulate(self, full_run: bool) -> Outlook:
        unit_mw = {candidate.plant.name: candidate.plant.unit_mw for candidate in self.fleet.candidates}
        target_years = []
        for year, market in self.markets.items():
            units = self.fleet.units(year)
            if full_run and self._clustering and not market.is_clustered_on(units):
                market.refresh_clusters(units, self._clustering)
                self._appraised.clear()
            earnings = market.full_run(units).earnings if full_run else market.estimate(units)
            target_years.append(TargetYear(year, earnings, {name: units[name] * unit_mw[name] for name in units}))
        if self._clustering:
            self._until_refresh = (self._clustering.refresh_every if full_run else self._until_refresh) - 1
        return Outlook(target_years, self.reserve_markets, self._cap_level)

    def _appraise(self, full_run: bool) -> dict[CapacityAgent, Appraisal]:
        """A fleet that comes back in a swing meets the same years and lifetimes, and so gets the same verdicts."""
        key = (self.fleet.state, full_run)
        if key not in self._appraised:
            self._appraised[key] = {agent: agent.appraise(self.outlook) for agent in self.fleet}
        for agent, appraisal in self._appraised[key].items():
            agent.appraisal = appraisal
        return self._appraised[key]

    def _review_medoids(self, wishes: Sequence[Move[CapacityAgent]], full_run: bool, settled: bool) -> None:
        """Medoids lead quickly toward the answer, but are too coarse to find it: hand over once they stall."""
        if settled:
            self._stalls += 1
            self._until_refresh = 0
        elif full_run:
            unrest = sum(abs(wish.surplus_per_kw_year) for wish in wishes)
            self._stalls += unrest >= self._least_unrest
            self._least_unrest = min(unrest, self._least_unrest)
        if self._stalls >= MOST_STALLS:
            self._clustering = None
        if settled or self._clustering is None:
            self.rule.start_afresh()
