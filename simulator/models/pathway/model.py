"""Auctions, prices and viability in one Mesa model: one step is one year."""

from mesa.model import Model

from agents.capacity_lifetimes import Lifetimes
from market.randomness import stream_key
from simulator.models.pathway.auctions import RenewableAuctions
from simulator.models.pathway.capacity_auction import CapacityAuction, CapacityRound
from simulator.models.pathway.fleet import PathwayFleet, profile_mw
from simulator.models.pathway.market import MarketYear, PathwayMarket
from simulator.models.pathway.plan import Plan
from simulator.models.pathway.review import Decision, Review
from simulator.models.releasing import release


class PathwayModel(Model):  # type: ignore[misc]
    """One replication of a pathway. `running` turns false after the last year.

    Its `agents` are the capacity agents of the latest review; the bidders are those of `auctions.model`.
    """

    def __init__(self, plan: Plan, replication: int = 0, jobs: int = 1) -> None:
        super().__init__(rng=plan.seed)
        # The first replication has the outages and lifetimes of a viability study with the same seed.
        self._seed = stream_key(plan.seed, "replication", replication) if replication else plan.seed
        self.plan, self.fleet, self.market = plan, PathwayFleet(plan), PathwayMarket(plan, self._seed, jobs)
        self.auctions = RenewableAuctions(plan.auction, self.market, self.fleet, replication) if plan.auction else None
        self.history: list[MarketYear] = []
        self.decisions: list[Decision] = []
        self.capacity_rounds: list[CapacityRound] = []
        self.unsettled_years: list[int] = []
        self._lifetimes = {name: Lifetimes(self._seed, name, plan.sampled_lifetimes) for name in plan.candidate_names}

    def step(self) -> None:
        """Run one year: dispatch it, hold its auctions, and let capacity enter, leave and bid for the gap."""
        if not self.running:
            raise RuntimeError(f"the pathway has ended with {self.plan.years[-1]}")
        year = self.plan.years[len(self.history)]
        standing = profile_mw(self.fleet.expected_in(year, now=year))
        self.history.append(self.market.happen(year, standing, self.fleet.units_in(year)))
        if self.auctions:
            self.auctions.hold_rounds(self.history)
        if self.plan.candidates:
            self._review_capacity(year)
        self.running: bool = year < self.plan.years[-1]
        if not self.running:
            self._release()

    def _review_capacity(self, year: int) -> None:
        for agent in list(self.agents):
            agent.remove()
        review = Review(self, self.market, self.fleet, self._lifetimes, year)
        review.settle(review.stakes)
        if self.plan.capacity_auction:
            self.capacity_rounds += CapacityAuction(self.plan.capacity_auction, review, self._seed).hold()
        self.decisions += review.carry_out()
        if not review.settled:
            self.unsettled_years.append(year)

    def _release(self) -> None:
        release(self)
        if self.auctions:
            release(self.auctions.model)
