"""What an auction is made of: groups of bidders, and the rounds in which they bid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from agents.dcf.project import Numbers, Project, Support
from agents.dcf.timeline import Floats, floats
from market.auction.tender import Tender
from market.distributions import Distribution
from market.units import KW_PER_MW

_SURPRISE_POINTS = 1024


@dataclass(frozen=True, kw_only=True)
class FirstBeliefs:
    """What a learning bidder believes at the start. Prices are shares of the price that repays a typical CAPEX."""

    markup: float
    spread: float
    uncertainty: float
    competition: float
    learning_rate: float


@dataclass(frozen=True, eq=False)
class Surprise:
    """How far a winner's CAPEX turns out from what it expected, as a share of that."""

    law: Distribution

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """At the quantile q(u), the option is worth u q(u) less the integral of q up to u."""
        shares = np.linspace(0.0, 1.0, _SURPRISE_POINTS + 1)
        values, middles = self.law.quantile(shares), self.law.quantile((shares[:-1] + shares[1:]) / 2.0)
        return values, shares * values - np.append(0.0, np.cumsum(middles)) / _SURPRISE_POINTS

    def option_value(self, margin: Floats) -> Floats:
        """Return E[max(margin - surprise, 0)]: what a margin is worth to one who may walk away."""
        values, option_values = self._table
        return floats(np.interp(margin, values, option_values) + np.maximum(margin - values[-1], 0.0))


@dataclass(frozen=True, kw_only=True, eq=False)
class BidderGroup:
    """Bidders who draw their projects from the same distributions, and follow the same strategy."""

    name: str
    technology: str
    strategy: str
    arrivals: tuple[int, ...]
    """How many bidders enter before each round."""
    projects_each: int
    size_mw: Distribution
    project: Project
    """The medium scenario. Its fields that are named in `drawn` are placeholders."""
    drawn: Mapping[str, Distribution]
    ranged: Mapping[str, tuple[float, float]]
    """The fields that have a range: their values in the scenarios of the low and the high bid."""
    range_position: float
    """Where the `placement` strategy bids, from 0 at the low bid to 1 at the high one."""
    scores: Mapping[str, Distribution]
    assets: Distribution | None
    """None means that a bidder can meet any penalty."""
    risk_aversion: float
    spent_per_kw: float
    capex_fall_per_year: float
    estimate_error: Distribution | None
    surprise: Surprise | None
    new_project_after_award: bool
    give_up_probability: float
    give_up_after_rounds: float
    beliefs: FirstBeliefs


@dataclass(frozen=True, kw_only=True, eq=False)
class Round:
    """A planned round: its tender, and what bidding and winning bring with them."""

    number: int
    """From 0."""
    year: float
    """Since the first round."""
    years_to_next: float
    tender: Tender
    support: Support
    deadline_years: float
    prequalification_cost_per_kw: float
    bid_bond_per_kw: float
    bid_bond_years: float
    bid_bond_cost_of_capital: float | None
    """None means the project's WACC."""

    @cached_property
    def bond_per_mw(self) -> float:
        """What a bidder's assets must back. A winner's completion bond takes the place of its bid bond."""
        return max(self.bid_bond_per_kw, float(self.support.bond_per_kw)) * KW_PER_MW


@dataclass(frozen=True, eq=False)
class Outlook:
    """What a group expects in place of its settings: a factor on CAPEX, and other values for a project's fields."""

    capex_factor: float = 1.0
    project: Mapping[str, Numbers] = field(default_factory=dict)
    wacc_premium: float = 0.0
    """Added to each project's own WACC."""
