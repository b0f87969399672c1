"""How a group's bidders see their projects in one round."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from agents.bidding.group import Round
from agents.bidding.valuation import Valuation
from agents.bidding.worth import RULED_OUT, Worth
from agents.dcf.award import AwardValue
from agents.dcf.cases import Case
from agents.dcf.engine import DcfEngine
from agents.dcf.project import bidding_cost_per_kw
from agents.dcf.timeline import Floats, floats, growth_index
from market.auction.tender import Indices
from market.units import KW_PER_MW


@dataclass(frozen=True, kw_only=True, eq=False)
class Appraisal:
    """One entry for each project, made from nothing but what that project's owner knows. Money is per kW."""

    valuation: Valuation
    rows: Indices
    round: Round
    """With the tender as announced."""
    estimate: Floats
    """The owner's estimate of CAPEX over the drawn one, before the fall with time."""
    free_assets: Floats
    qualified: Floats
    """1 where prequalification is already paid for."""
    rounds_tried: Floats

    def column(self, name: str) -> Floats:
        """Return one of the valuation's columns for these projects."""
        return self.valuation.columns[name][self.rows]

    @cached_property
    def size_mw(self) -> Floats:
        """A project above the limit on size is bid at that limit."""
        return np.minimum(self.valuation.draws["size_mw"][self.rows], self.round.tender.max_bid_mw)

    @cached_property
    def advantage(self) -> Floats:
        """What bonuses and criteria take off the price in the ranking."""
        scores = {name: self.valuation.draws[f"scores.{name}"][self.rows] for name in self.valuation.group.scores}
        return self.round.tender.advantage(scores, len(self.rows))

    @cached_property
    def value(self) -> AwardValue:
        """The engine's present values, at the drawn CAPEX."""
        return self.valuation.engine.value[self.rows]

    @cached_property
    def capex_trend(self) -> Floats:
        """By project and case, CAPEX over the drawn one. A late builder buys later, and so for less."""
        years = np.full((len(self.rows), len(Case)), self.round.year)
        years[:, Case.DELAYED] += self.column("delay_years")
        return floats(self.valuation.outlook.capex_factor * (1.0 - self.valuation.group.capex_fall_per_year) ** years)

    @cached_property
    def payable_penalty(self) -> Floats:
        """The non-compliance penalty, as far as the assets that are left after the bond can meet it."""
        support = self.round.support
        means = np.maximum(self.free_assets / (self.size_mw * KW_PER_MW) - support.bond_per_kw, 0.0)
        return floats(np.minimum(support.non_compliance_payment_per_kw, means))

    @cached_property
    def capex_value(self) -> Floats:
        """By project and case, what the drawn CAPEX adds to the NPV, after tax."""
        return self.value.npv_per_capex * self.column("capex_per_kw")[:, np.newaxis]

    @cached_property
    def too_late(self) -> Floats:
        """By project and case, `RULED_OUT` where the plant would miss the deadline, and else 0."""
        lead, delay, deadline = self.column("lead_years"), self.column("delay_years"), self.round.deadline_years
        missed = np.zeros((len(self.rows), len(Case)))
        missed[lead > deadline, Case.ON_TIME] = RULED_OUT
        missed[(lead + delay > deadline) | (delay == 0.0), Case.DELAYED] = RULED_OUT
        return missed

    @cached_property
    def written_off(self) -> Floats:
        """By case, the part of the engine's outlay that was spent before the auction, and so decides nothing."""
        spent = self.valuation.group.spent_per_kw
        return floats([spent, spent, min(spent, float(self.round.support.sunk_cost_per_kw))])

    @cached_property
    def worth(self) -> Worth:
        """The value of an award as a function of its price."""
        expected = self.capex_trend * self.estimate[:, np.newaxis]
        adjustment = self.capex_value * (expected - 1.0) + self.written_off + self.too_late
        escaped = self.round.support.non_compliance_payment_per_kw - self.payable_penalty
        if escaped.any():
            adjustment[:, Case.UNBUILT] -= escaped * self.valuation.npv_per_penalty[self.rows]
        return Worth(self.value, adjustment, -self.capex_value * expected, self.valuation.group.surprise)

    @cached_property
    def break_even(self) -> Floats:
        """The price at which winning is worth nothing, but at least the floor."""
        return self.worth.price_for(0.0, self.round.tender.floor)

    @cached_property
    def rank_cost(self) -> Floats:
        """Break-even less any advantage. It may lie below the floor: such a bidder has more to lose than others."""
        tender = self.round.tender
        return self.worth.price_for(0.0, 2.0 * tender.floor - tender.ceiling) - self.advantage

    @cached_property
    def bid_range(self) -> tuple[Floats, Floats]:
        """The break-even bids of the low and high scenarios, for a bidder who means to build on time."""
        change = self.capex_trend[:, Case.ON_TIME] * self.estimate - 1.0
        ends = []
        for engine in self.valuation.range_ends:
            value, capex = engine.value[self.rows], floats(engine.project.capex_per_kw)[self.rows]
            ends.append(value.break_even(-(value.probability * value.npv_per_capex).sum(axis=-1) * capex * change))
        return ends[0], ends[1]

    @cached_property
    def placed_bid(self) -> Floats:
        """The bid at the group's position in that range, but at least the floor."""
        low, high = self.bid_range
        return np.maximum(low + self.valuation.group.range_position * (high - low), self.round.tender.floor)

    @cached_property
    def cost_of_each_bid(self) -> Floats:
        """What it costs to have the bid bond tied up."""
        terms, rate = self.round, self.round.bid_bond_cost_of_capital
        if not terms.bid_bond_per_kw:
            return np.zeros(len(self.rows))
        rates = self.column("wacc") if rate is None else np.full(len(self.rows), rate)
        return bidding_cost_per_kw(0.0, terms.bid_bond_per_kw, terms.bid_bond_years, rates)

    @cached_property
    def cost_of_bidding(self) -> Floats:
        """What bidding in this round costs, win or lose. Prequalification is paid once for a project."""
        return self.cost_of_each_bid + self.round.prequalification_cost_per_kw * (1.0 - self.qualified)

    @cached_property
    def can_pay_off(self) -> Floats:
        """1 where an award at the ceiling would repay the cost of bidding."""
        ceiling, cost = self.round.tender.ceiling, self.cost_of_bidding
        possible = (self.break_even <= ceiling + 1e-9) & np.isfinite(self.break_even)
        if cost.any() and np.isfinite(ceiling):
            possible &= self.worth(np.full(len(cost), ceiling)) >= cost
        return floats(possible)

    @cached_property
    def patience(self) -> Floats:
        """What a gain in the next round is worth now: it is discounted, and the project may be given up."""
        group = self.valuation.group
        if group.new_project_after_award:
            # The next round comes whether it wins or not, so winning now gives up nothing.
            return np.zeros(len(self.rows))
        discount = growth_index(self.column("wacc"), 0, base_year=self.round.years_to_next)[:, 0]
        return np.minimum(discount, 1.0) * (1.0 - group.give_up_probability)

    def engine_of(self, index: int) -> DcfEngine:
        """Return one project's own engine, at the CAPEX that its owner expects."""
        capex = self.column("capex_per_kw")[index] * self.capex_trend[index, Case.ON_TIME] * self.estimate[index]
        return self.valuation.engine[int(self.rows[index])].changed(capex_per_kw=capex)
