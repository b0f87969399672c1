"""One group's part in one round: its bids, its true costs, and what its winners make of their awards."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from agents.bidder import Bidder
from agents.bidding.appraisal import Appraisal
from agents.bidding.award import Award, Choices
from agents.bidding.knowledge import Notice
from agents.bidding.prospect import Prospect
from agents.bidding.worth import RULED_OUT
from agents.dcf.cases import Case
from agents.dcf.timeline import Floats
from market.auction.bids import Bids
from market.auction.outcome import Outcome
from market.auction.tender import Indices
from market.units import KW_PER_MW

_SURELY = np.eye(len(Case))


class Truth(NamedTuple):
    """What the bidders do not know when they bid. The arrays have an entry for each project."""

    common_factor: float
    surprise: Floats
    mishap: Floats
    """Uniform numbers: the lowest make a project fail, and the next hold it up."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Entry:
    """`owners` and `projects` follow the appraisal; `bidding` picks from them the projects that were bid."""

    notice: Notice
    appraisal: Appraisal
    truth: Truth
    owners: list[Bidder]
    projects: list[Prospect]
    bidding: Indices
    price: Floats
    lot: Floats

    @cached_property
    def true_cost(self) -> Floats:
        """For each project, the lowest price at which building breaks even, with no error in the estimate.

        That is on time or, where falling costs make it cheaper and the deadline allows it, late.
        """
        appraisal = self.appraisal
        change = appraisal.capex_value * (appraisal.capex_trend * self.truth.common_factor - 1.0)
        on_time = appraisal.value.break_even(-change[:, Case.ON_TIME], _SURELY[Case.ON_TIME])
        may_be_late = appraisal.too_late[:, Case.DELAYED] == 0.0
        if not may_be_late.any():
            return on_time
        late = appraisal.value.break_even(-change[:, Case.DELAYED], _SURELY[Case.DELAYED])
        return np.where(may_be_late, np.fmin(on_time, late), on_time)

    def settle(self, outcome: Outcome, bids: slice) -> Iterator[tuple[Bidder, Award]]:
        """Reveal the winners' costs, and let each decide. `bids` are this group's positions in the outcome."""
        positions = bids.start + np.flatnonzero(outcome.awarded_mw[bids])
        if not len(positions):
            return
        won, terms = self.bidding[positions - bids.start], self.notice.round
        sizes_mw, prices = outcome.awarded_mw[positions].tolist(), outcome.price_paid[positions]
        for index, size_mw in zip(won.tolist(), sizes_mw, strict=True):
            self.owners[index].accept(self.projects[index], size_mw, terms)
        revealed = _Revealed(self.appraisal, self.truth, won, prices)
        for number, (index, position) in enumerate(zip(won.tolist(), positions.tolist(), strict=True)):
            bidder = self.owners[index]
            yield bidder, revealed.award(number, bidder, self.projects[index], sizes_mw[number], position)


class _Revealed:
    """The winners' true figures, as lists in the order of `won`."""

    def __init__(self, appraisal: Appraisal, truth: Truth, won: Indices, prices: Floats) -> None:
        self.appraisal, self.prices = appraisal, prices.tolist()
        value, drawn_capex = appraisal.value, appraisal.column("capex_per_kw")[won]
        levels = np.zeros(len(appraisal.rows))
        levels[won] = prices
        trend = appraisal.capex_trend[won]
        factor = trend * (truth.common_factor * (1.0 + truth.surprise[won]))[:, np.newaxis]
        npvs = value.case_npvs(levels)[won] + appraisal.capex_value[won] * (factor - 1.0)
        values = npvs + appraisal.written_off + appraisal.too_late[won]
        fails, held_up = value.probability[won, Case.UNBUILT], value.probability[won, Case.DELAYED]
        values[truth.mishap[won] < fails + held_up, Case.ON_TIME] = RULED_OUT
        values[truth.mishap[won] < fails, Case.DELAYED] = RULED_OUT
        self.values = values.tolist()
        self.capex = (drawn_capex[:, np.newaxis] * factor).tolist()
        self.errors = (drawn_capex * trend[:, Case.ON_TIME] * (truth.common_factor - appraisal.estimate[won])).tolist()
        self.lead, self.delay, self.life = (
            appraisal.column(name)[won].tolist() for name in ("lead_years", "delay_years", "operating_years")
        )
        self.per_penalty = [0.0] * len(won)
        if appraisal.valuation.group.assets is not None:
            self.per_penalty = appraisal.valuation.npv_per_penalty[appraisal.rows[won]].tolist()

    def award(self, number: int, bidder: Bidder, project: Prospect, size_mw: float, position: int) -> Award:
        terms, group = self.appraisal.round, self.appraisal.valuation.group
        years = (self.lead[number], self.lead[number] + self.delay[number])
        on_time, late, unbuilt = self.values[number]
        choices = Choices(size_mw, on_time, late, unbuilt, self.per_penalty[number], years)
        case, value, unpaid = bidder.settle(project, choices, terms)
        support, penalties, is_late = terms.support, 0.0, case is Case.DELAYED
        if case is Case.UNBUILT:
            penalties = float(support.non_compliance_payment_per_kw + support.bond_per_kw) - unpaid
        elif is_late and years[is_late] >= support.delay_from_year:
            penalties = float(support.delay_payment_per_kw)
        return Award(
            round=terms.number,
            bid=position,
            group=group.name,
            technology=group.technology,
            bidder=bidder.name,
            size_mw=size_mw,
            price=self.prices[number],
            case=case,
            late_by_choice=is_late and on_time != RULED_OUT,
            years_to_build=years[is_late],
            operating_years=self.life[number],
            capex_per_kw=self.capex[number][case],
            estimate_error_per_kw=self.errors[number],
            npv_per_kw=value - group.spent_per_kw,
            penalties_per_kw=penalties,
            unpaid_penalty_per_kw=unpaid,
            valuation=self.appraisal.valuation,
            row=project.row,
        )


def with_positions(entries: Sequence[Entry]) -> list[tuple[Entry, slice]]:
    """Pair each entry with the positions of its bids among all of them."""
    ends = accumulate(len(entry.price) for entry in entries)
    return [(entry, slice(end - len(entry.price), end)) for entry, end in zip(entries, ends, strict=True)]


def as_bids(entries: Sequence[Entry]) -> Bids:
    """Join the groups' bids, in order."""

    def joined(arrays: Iterator[Floats]) -> Floats:
        return np.concatenate([array[entry.bidding] for array, entry in zip(arrays, entries, strict=True)])

    size_mw = joined(entry.appraisal.size_mw for entry in entries)
    bidders = [entry.owners[index].unique_id for entry in entries for index in entry.bidding.tolist()]
    return Bids(
        price=np.concatenate([entry.price for entry in entries]),
        size_mw=size_mw,
        lot=np.concatenate([entry.lot for entry in entries]),
        bidder=np.array(bidders, dtype=np.intp),
        technology=np.repeat(
            [entry.notice.group.technology for entry in entries], [len(entry.price) for entry in entries]
        ),
        output_mwh=size_mw * KW_PER_MW * joined(entry.appraisal.column("output_mwh_per_kw") for entry in entries),
        advantage=joined(entry.appraisal.advantage for entry in entries),
    )
