"""What is public: the plan of rounds, the distributions that projects come from, and the published results."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from agents.bidding.appraisal import Appraisal
from agents.bidding.group import BidderGroup, Outlook, Round
from agents.bidding.valuation import Valuation
from agents.dcf.cases import Case
from agents.dcf.timeline import Floats
from market.auction.bids import Bids
from market.auction.outcome import Published
from market.auction.pricing import PRICING_RULES, Format
from market.auction.tender import Tender
from market.units import KW_PER_MW

Derived = TypeVar("Derived")


@dataclass(frozen=True, eq=False)
class Population:
    """A group's distribution of projects in one round, as an even sample that holds none of its real projects."""

    sample: Appraisal

    @cached_property
    def break_even(self) -> float:
        """The median."""
        return float(np.quantile(self.sample.break_even, 0.5, method="lower"))

    @cached_property
    def break_even_range(self) -> tuple[Floats, Floats]:
        """The 1st and 99th percentiles, among the projects that can be built in time."""
        possible = self.sample.break_even[np.isfinite(self.sample.break_even)]
        low, high = np.quantile(possible, [0.01, 0.99]) if len(possible) else np.zeros(2)
        return low, high

    @cached_property
    def capex_price(self) -> float:
        """The median price that repays CAPEX. It is the scale of bids, even where they are near zero."""
        worth = self.sample.worth
        return float(np.median(worth.exposure[:, Case.ON_TIME] / worth.per_price)) or self.sample.round.tender.ceiling

    @cached_property
    def size_mw(self) -> float:
        """The mean."""
        return float(self.sample.size_mw.mean())

    @cached_property
    def output_mwh_per_mw(self) -> float:
        """The mean."""
        return float(self.sample.column("output_mwh_per_kw").mean()) * KW_PER_MW

    def volume_per_mw(self, tender: Tender, price: Floats) -> Floats:
        """Return how much of a tender's volume one MW uses at each price."""
        ones = np.ones_like(price)
        return Bids(price=price, size_mw=ones, lot=ones, output_mwh=ones * self.output_mwh_per_mw).quantity(
            tender, price
        )


@dataclass(frozen=True, eq=False)
class CommonKnowledge:
    """What all know before any bid. It is the same in every replication, so what follows from it is kept."""

    groups: tuple[BidderGroup, ...]
    rounds: tuple[Round, ...]
    """As planned and announced."""
    even_sample: Callable[[BidderGroup], dict[str, Floats]]
    """Draws of a group's projects, with an `estimate` and `assets` for each."""
    outlooks: Mapping[str, Outlook]
    _kept: dict[Hashable, Any] = field(default_factory=dict, init=False)

    def revised(self, group: str, outlook: Outlook) -> "CommonKnowledge":
        """Return what is known once a group's outlook has changed."""
        return replace(self, outlooks={**self.outlooks, group: outlook})

    def keep(self, key: Hashable, work: Callable[[], Derived]) -> Derived:
        """Return `work()`, done once for this key."""
        if key not in self._kept:
            self._kept[key] = work()
        kept: Derived = self._kept[key]
        return kept

    def population(self, group: BidderGroup, number: int) -> Population:
        """Return a group's distribution of projects in a round."""
        return self.keep((Population, group.name, number), lambda: self._population(group, self.rounds[number]))

    def _population(self, group: BidderGroup, planned: Round) -> Population:
        valuation = self.keep(
            (Valuation, group.name, planned.support),
            lambda: Valuation(group, self.even_sample(group), planned.support, self.outlooks[group.name]),
        )
        count = len(valuation.draws["size_mw"])
        sample = Appraisal(
            valuation=valuation,
            rows=np.arange(count),
            round=planned,
            estimate=valuation.draws["estimate"],
            free_assets=valuation.draws["assets"],
            qualified=np.zeros(count),
            rounds_tried=np.zeros(count),
        )
        return Population(sample)


@dataclass(frozen=True, kw_only=True, eq=False)
class Notice:
    """The call for bids, as one group reads it. A strategy gets this and its own project, and nothing else."""

    group: BidderGroup
    round: Round
    """With the tender as announced."""
    history: tuple[Published, ...]
    """What was published after each earlier round, for this group's pot if that cleared on its own."""
    earlier: tuple["Notice", ...]
    knowledge: CommonKnowledge
    _derived: dict[Hashable, Any] = field(default_factory=dict, init=False)

    @property
    def tender(self) -> Tender:
        """The rules. A secret ceiling shows as the top of its range."""
        return self.round.tender

    @property
    def rounds_left(self) -> int:
        """How many rounds are planned after this one."""
        return len(self.knowledge.rounds) - self.round.number - 1

    @property
    def format(self) -> Format:
        """The standard format for which strategic bidders take the pricing rule."""
        return PRICING_RULES[self.tender.pricing].bid_as or "pay_as_bid"

    @cached_property
    def population(self) -> Population:
        """The distribution of this group's own projects."""
        return self.knowledge.population(self.group, self.round.number)

    def once(self, derive: Callable[["Notice"], Derived]) -> Derived:
        """Return `derive(notice)`, which is the same for all who read this notice, and so is worked out once."""
        if derive not in self._derived:
            self._derived[derive] = derive(self)
        derived: Derived = self._derived[derive]
        return derived
