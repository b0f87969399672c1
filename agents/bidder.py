"""A developer that bids its projects in auctions."""

import math
from collections.abc import Iterator
from numbers import Real

from mesa.agent import Agent
from mesa.model import Model

from agents.bidding.award import Choices, Ending
from agents.bidding.group import Round
from agents.bidding.knowledge import Notice
from agents.bidding.prospect import Prospect
from agents.dcf.cases import Case
from agents.dcf.engine import DcfEngine
from agents.strategies import Strategy, StrategyError
from market.units import KW_PER_MW

_NUMBERS = (float, Real)  # the plain float first, as the check for it is far quicker


class Bidder(Agent):  # type: ignore[misc]
    """Prices its projects with their DCF engines, bids by its strategy, and decides what to do with an award."""

    def __init__(self, model: Model, name: str, strategy: Strategy, assets: float, estimate: float) -> None:
        super().__init__(model)
        self.name = name
        self.strategy = strategy
        self.assets = assets
        self.estimate = estimate
        """Its estimate of a project's CAPEX over the drawn one: the common part, and its own error."""
        self.projects: list[Prospect] = []
        self.bankrupt = False
        self._bonds: dict[Prospect, tuple[float, float]] = {}
        """For each award, the amount that is lodged and the year of its release."""

    @property
    def engine(self) -> DcfEngine:
        """The DCF engine of its projects, one row each, under the terms of the coming round."""
        return DcfEngine.stack([project.engine for project in self.projects])

    def free_assets(self, year: float) -> float:
        """Return the assets that back no bond."""
        if not self._bonds:
            return self.assets
        return max(self.assets - sum(amount for amount, until in self._bonds.values() if until > year), 0.0)

    def bids(self, notice: Notice) -> Iterator[tuple[Prospect, float]]:
        """Bid each project at the strategy's price, if it is large enough and the assets can back its bonds."""
        terms = notice.round
        means = self.free_assets(terms.year)
        for project in self.projects:
            size_mw = project.size_mw
            if size_mw < terms.tender.min_bid_mw or size_mw * terms.bond_per_mw > means:
                continue
            price = self.strategy(project, notice)
            if price is not None:
                if not (isinstance(price, _NUMBERS) and math.isfinite(price)):
                    raise StrategyError(notice.group.name, price)
                means -= size_mw * terms.bond_per_mw
                project.last_bid = price
                yield project, price

    def accept(self, project: Prospect, size_mw: float, terms: Round) -> None:
        """Take an award, and lodge its completion bond."""
        self.projects.remove(project)
        if terms.support.bond_per_kw:
            self._bonds[project] = (size_mw * KW_PER_MW * float(terms.support.bond_per_kw), math.inf)

    def settle(self, project: Prospect, choices: Choices, terms: Round) -> Ending:
        """Build, build late or walk away, whichever is best. A penalty beyond the assets goes unpaid."""
        size_kw, penalty = choices.size_mw * KW_PER_MW, float(terms.support.non_compliance_payment_per_kw)
        unpaid = max(penalty - self.free_assets(terms.year) / size_kw, 0.0)
        values = (choices.on_time, choices.late, choices.unbuilt - unpaid * choices.npv_per_penalty)
        # A bid at break-even leaves the winner indifferent, and rounding must not decide: it builds.
        best = max(values) - 1e-6
        case = Case.ON_TIME if values[0] >= best else Case.DELAYED if values[1] >= best else Case.UNBUILT
        bond, _ = self._bonds.pop(project, (0.0, 0.0))
        if case is not Case.UNBUILT:
            if bond:
                self._bonds[project] = (bond, terms.year + choices.years_to_build[case])
            return Ending(case, values[case], 0.0)
        self.assets -= bond + (penalty - unpaid) * size_kw
        self.bankrupt |= unpaid > 0.0
        return Ending(case, values[case], unpaid)

    def wait(self, tries: list[float]) -> None:
        """Keep the projects that won nothing for the next round, but for those that have had all their tries."""
        for project in self.projects[:]:
            project.rounds_tried += 1
            if project.rounds_tried >= tries[project.row]:
                self.projects.remove(project)
