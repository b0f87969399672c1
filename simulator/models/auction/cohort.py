"""One group's bidders in one replication: their arrival, the batch that values their projects, and their exit."""

from dataclasses import replace

import numpy as np
from mesa.model import Model

from agents.bidder import Bidder
from agents.bidding.appraisal import Appraisal
from agents.bidding.group import BidderGroup, Outlook, Round
from agents.bidding.knowledge import CommonKnowledge, Notice
from agents.bidding.prospect import Figures, Prospect
from agents.bidding.valuation import Valuation
from agents.strategies import STRATEGIES
from market.auction.outcome import Outcome, Published
from market.randomness import stream
from simulator.models.auction.entry import Entry, Truth
from simulator.models.auction.scheme import Scheme


class Cohort:
    """Looks after a group's agents. It takes none of their decisions."""

    def __init__(self, model: Model, scheme: Scheme, group: BidderGroup, replication: int) -> None:
        self.model, self.scheme, self.group, self.replication = model, scheme, group, replication
        self.bidders: list[Bidder] = []
        self._common_factor = scheme.common_factor(replication)
        drawn = scheme.draw_bidders(group, replication)
        self._waiting = enumerate(zip(drawn["assets"].tolist(), drawn["error"].tolist(), strict=True), start=1)
        self._lots = stream(scheme.seed, "lots", group.name, replication)
        self._history: tuple[Published, ...] = ()
        self._notices: tuple[Notice, ...] = ()
        self._renewing: list[Bidder] = []
        self._rows_used = 0
        # Winners' new projects cannot be counted beforehand. More are drawn if these run out.
        to_spare = min(len(scheme.rounds), 3) if group.new_project_after_award else 1
        self._draw(sum(group.arrivals) * group.projects_each * to_spare)

    def admit(self, number: int) -> None:
        """Give last round's winners their new projects, and let in this round's new bidders."""
        for bidder in self._renewing:
            bidder.projects.append(self._new_project())
        self._renewing = []
        group, strategy = self.group, STRATEGIES[self.group.strategy]
        for _ in range(group.arrivals[number]):
            serial, (assets, error) = next(self._waiting)
            bidder = Bidder(self.model, f"{group.name} {serial}", strategy, assets, self._common_factor * (1.0 + error))
            bidder.projects = [self._new_project() for _ in range(group.projects_each)]
            self.bidders.append(bidder)

    def announce(self, terms: Round, knowledge: CommonKnowledge) -> None:
        """Write the notice of the coming round, and set up the batch that will value every project under it."""
        terms = replace(terms, tender=terms.tender.announced())
        self.notice = Notice(
            group=self.group, round=terms, history=self._history, earlier=self._notices, knowledge=knowledge
        )
        self._owners = [bidder for bidder in self.bidders for _ in bidder.projects]
        self._projects = [project for bidder in self.bidders for project in bidder.projects]
        self._appraisal = Appraisal(
            valuation=self._valued(terms, knowledge.outlooks[self.group.name]),
            rows=np.array([project.row for project in self._projects], dtype=np.intp),
            round=terms,
            estimate=np.array([bidder.estimate for bidder in self._owners], dtype=float),
            free_assets=np.array([bidder.free_assets(terms.year) for bidder in self._owners], dtype=float),
            qualified=np.array([project.last_bid is not None for project in self._projects], dtype=float),
            rounds_tried=np.array([project.rounds_tried for project in self._projects], dtype=float),
        )
        figures = Figures(self._appraisal)
        for index, project in enumerate(self._projects):
            project.enter(figures, index)

    def collect(self) -> Entry:
        """Ask every bidder for its bids."""
        bids = [bid for bidder in self.bidders for bid in bidder.bids(self.notice)]
        rows = self._appraisal.rows
        return Entry(
            notice=self.notice,
            appraisal=self._appraisal,
            truth=Truth(self._common_factor, self._fates["surprise"][rows], self._fates["mishap"][rows]),
            owners=self._owners,
            projects=self._projects,
            bidding=np.array([project.index for project, _ in bids], dtype=np.intp),
            price=np.array([price for _, price in bids], dtype=float),
            lot=self._lots.random(len(bids)),
        )

    def close(self, outcome: Outcome, winners: list[Bidder]) -> None:
        """Publish the result, and let go of the bidders who are bankrupt or have no project left."""
        self._history += (outcome.published(self.group.technology),)
        self._notices += (self.notice,)
        if self.group.new_project_after_award and self.notice.rounds_left:
            self._renewing = [bidder for bidder in winners if not bidder.bankrupt]
        renewing, staying = set(self._renewing), []
        for bidder in self.bidders:
            bidder.wait(self._tries)
            if not bidder.bankrupt and (bidder.projects or bidder in renewing):
                staying.append(bidder)
            else:
                bidder.remove()
        self.bidders = staying

    def _new_project(self) -> Prospect:
        if self._rows_used == len(self._tries):
            self._draw(2 * self._rows_used)
        self._rows_used += 1
        return Prospect(self._rows_used - 1)

    def _draw(self, count: int) -> None:
        group = self.group
        self._draws = self.scheme.draw_projects(group, self.replication, count)
        self._fates = self.scheme.draw_fates(group, self.replication, count)
        self._valuation: Valuation | None = None
        tries = np.full(count, np.inf if group.give_up_probability < 1.0 else 1.0)
        if 0.0 < group.give_up_probability < 1.0:
            # The geometric distribution: after each round without an award, the same chance of giving up.
            tries = 1.0 + np.floor(np.log1p(-self._fates["resolve"]) / np.log1p(-group.give_up_probability))
        self._tries: list[float] = np.minimum(tries, group.give_up_after_rounds).tolist()

    def _valued(self, terms: Round, outlook: Outlook) -> Valuation:
        """Discount all the draws at once, and again only when the support or the outlook changes."""
        if self._valuation is None or (self._valuation.support, self._valuation.outlook) != (terms.support, outlook):
            self._valuation = Valuation(self.group, self._draws, terms.support, outlook)
        return self._valuation
