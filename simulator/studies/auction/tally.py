"""One replication reduced to sums, from which every reported figure is a mean or a ratio."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents.bidding.award import Award
from agents.dcf.cases import Case
from agents.dcf.timeline import Floats
from market.auction.outcome import Outcome
from market.units import KW_PER_MW
from simulator.models.auction.entry import Entry
from simulator.models.auction.model import RoundRecord

COMPETITION = {"low": 1.5, "medium": 2.5, "high": np.inf}
"""Each level of competition, and the oversubscription at which it ends."""


class MarketSums(NamedTuple):
    """Of one round. A name that ends in `_x_mw` is a sum over awards of that figure times their MW."""

    volume: float
    oversubscription: float
    ceiling: float
    bid_count: float
    offered_mw: float
    awarded_mw: float
    price_x_mw: float
    price_per_mwh_x_mw: float
    """A grant counts as one year's premium."""
    has_award: float
    highest_award: float
    concentration: float
    efficient_mw: float = 0.0
    excess_cost_x_mw: float = 0.0


class GroupSums(NamedTuple):
    """Of one group in one round."""

    ready_mw: float
    offered_mw: float
    awarded_mw: float
    built_mw: float
    delayed_mw: float
    delayed_by_choice_mw: float
    support_cost: float
    penalties_collected: float
    penalties_unpaid: float
    bankruptcies: float
    bidder_surplus: float
    estimate_error_x_mw: float


class PlacementSums(NamedTuple):
    """Of the bids that have a range, at one level of competition."""

    bids: float
    factor: float
    winning_bids: float
    winners_factor: float


class Tally(NamedTuple):
    """The sums as arrays, with the fields on the last axis. Stacked tallies have replications on the first."""

    market: Floats
    """By round."""
    groups: Floats
    """By round and group."""
    placement: Floats
    """By level of competition."""
    concentration: Floats
    """Over all rounds; NaN without an award."""


def tally_of_book(outcomes: Sequence[Outcome]) -> Tally:
    """Sum up rounds of known bids."""
    return Tally(
        market=np.array([_market_sums(outcome) for outcome in outcomes]),
        groups=np.zeros((len(outcomes), 0, len(GroupSums._fields))),
        placement=np.zeros((len(COMPETITION), len(PlacementSums._fields))),
        concentration=np.array(_concentration(outcomes)),
    )


def tally_of_records(records: Sequence[RoundRecord], discount_rate: float) -> Tally:
    """Sum up rounds of simulated bidders."""
    market, groups = [], []
    placement = np.zeros((len(COMPETITION), len(PlacementSums._fields)))
    for record in records:
        sums = _market_sums(record.outcome, *_efficiency(record))
        market.append(sums)
        level = int(np.searchsorted(list(COMPETITION.values()), sums.oversubscription, side="right"))
        placement[level] += _placement_sums(record)
        groups.append([_group_sums(record, entry, bids, discount_rate) for entry, bids in record.parts])
    outcomes = [record.outcome for record in records]
    return Tally(np.array(market), np.array(groups), placement, np.array(_concentration(outcomes)))


def implied_placement(entry: Entry) -> Floats:
    """Return where each bid lies in its range, from 0 at the low end to 1 at the high end; NaN without a range.

    The range is that of the project's own low and high scenarios or, if it has none, that of its group's projects.
    """
    if entry.notice.group.ranged:
        low, high = (end[entry.bidding] for end in entry.appraisal.bid_range)
    else:
        low, high = entry.notice.population.break_even_range
    return (entry.price - low) / np.where(high > low + 1e-9, high - low, np.nan)


def _market_sums(outcome: Outcome, efficient_mw: float = 0.0, excess_cost_x_mw: float = 0.0) -> MarketSums:
    bids, tender, valid = outcome.bids, outcome.tender, outcome.valid
    won = outcome.awarded_mw > 0.0
    paid = outcome.price_paid * outcome.awarded_mw
    paid_per_mwh = paid
    if tender.price_unit == "per_kw":
        paid_per_mwh = paid * (np.nan if bids.output_mwh is None else bids.size_mw * KW_PER_MW / bids.output_mwh)
    return MarketSums(
        volume=tender.volume,
        oversubscription=outcome.volume_offered / tender.volume,
        ceiling=tender.ceiling,
        bid_count=valid.sum(),
        offered_mw=bids.size_mw[valid].sum(),
        awarded_mw=outcome.awarded_mw.sum(),
        price_x_mw=paid.sum(),
        price_per_mwh_x_mw=paid_per_mwh.sum(),
        has_award=float(won.any()),
        highest_award=bids.price[won].max() if won.any() else 0.0,
        concentration=_concentration([outcome]) if won.any() else 0.0,
        efficient_mw=efficient_mw,
        excess_cost_x_mw=excess_cost_x_mw,
    )


def _concentration(outcomes: Sequence[Outcome]) -> float:
    """Return the Herfindahl index of the awarded MW: the sum of the squares of the bidders' shares."""
    bidders = np.concatenate([np.asarray(outcome.bids.bidder, dtype=np.intp) for outcome in outcomes])
    won_mw = np.bincount(bidders, np.concatenate([outcome.awarded_mw for outcome in outcomes]))
    return float(won_mw @ won_mw / won_mw.sum() ** 2) if won_mw.any() else np.nan


def _efficiency(record: RoundRecord) -> tuple[float, float]:
    """Set the awards against the same MW of the truly cheapest projects, whether or not those were bid.

    Return the awarded MW that are no dearer than those, and the awards' extra cost times MW.
    """
    awarded_mw = record.outcome.awarded_mw
    if not awarded_mw.any():
        return 0.0, 0.0
    cost = np.concatenate([entry.true_cost for entry in record.entries])
    order = np.argsort(cost)
    size_mw = np.concatenate([entry.appraisal.size_mw for entry in record.entries])[order]
    taken_mw = np.clip(awarded_mw.sum() - (np.cumsum(size_mw) - size_mw), 0.0, size_mw)
    dearest = cost[order][np.flatnonzero(taken_mw > 1e-9 * awarded_mw.sum())[-1]]
    bid_cost = np.concatenate([entry.true_cost[entry.bidding] for entry in record.entries])
    excess = bid_cost @ awarded_mw - cost[order] @ taken_mw
    return awarded_mw[bid_cost <= dearest + 1e-9].sum(), max(round(float(excess), 6), 0.0)


def _placement_sums(record: RoundRecord) -> PlacementSums:
    factor = np.concatenate([implied_placement(entry) for entry in record.entries])
    counted = record.outcome.valid & ~np.isnan(factor)
    winning = counted & (record.outcome.awarded_mw > 0.0)
    return PlacementSums(counted.sum(), factor[counted].sum(), winning.sum(), factor[winning].sum())


def _group_sums(record: RoundRecord, entry: Entry, bids: slice, discount_rate: float) -> GroupSums:
    outcome, appraisal = record.outcome, entry.appraisal
    awards = [award for award in record.awards if bids.start <= award.bid < bids.stop]
    size_mw = outcome.bids.size_mw[bids]
    by_case = [0.0] * len(Case)
    penalties = unpaid = npv = error = 0.0
    for award in awards:
        by_case[award.case] += award.size_mw
        penalties += award.size_mw * award.penalties_per_kw
        unpaid += award.size_mw * award.unpaid_penalty_per_kw
        npv += award.size_mw * award.npv_per_kw
        error += award.size_mw * award.estimate_error_per_kw
    return GroupSums(
        ready_mw=appraisal.size_mw.sum(),
        offered_mw=size_mw[outcome.valid[bids]].sum(),
        awarded_mw=by_case[Case.ON_TIME] + by_case[Case.DELAYED] + by_case[Case.UNBUILT],
        built_mw=by_case[Case.ON_TIME] + by_case[Case.DELAYED],
        delayed_mw=by_case[Case.DELAYED],
        delayed_by_choice_mw=sum(award.size_mw for award in awards if award.late_by_choice),
        support_cost=_support_cost(awards, discount_rate),
        penalties_collected=KW_PER_MW * penalties,
        penalties_unpaid=KW_PER_MW * unpaid,
        bankruptcies=len({award.bidder for award in awards if award.unpaid_penalty_per_kw}),
        bidder_surplus=KW_PER_MW * (npv - float(appraisal.cost_of_bidding[entry.bidding] @ size_mw)),
        estimate_error_x_mw=error,
    )


def _support_cost(awards: Sequence[Award], discount_rate: float) -> float:
    """Return what the state pays for one group's awards of one round, at the market prices that bidders expect."""
    if not awards:
        return 0.0
    value = awards[0].valuation.at_rate(discount_rate)[np.array([award.row for award in awards])]
    payments = value.support_payments([award.price for award in awards])
    per_kw = payments[np.arange(len(awards)), [int(award.case) for award in awards]]
    return float(KW_PER_MW * per_kw @ [award.size_mw for award in awards])
