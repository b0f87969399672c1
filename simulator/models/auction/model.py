"""The auction as a Mesa model: one step is one round."""

from dataclasses import dataclass, replace

from mesa.model import Model

from agents.bidding.award import Award
from agents.bidding.group import Outlook
from agents.dcf.project import Numbers
from market.auction.clearing import clear
from market.auction.outcome import Outcome
from market.auction.sequence import next_tender
from simulator.models.auction.cohort import Cohort
from simulator.models.auction.entry import Entry, as_bids, with_positions
from simulator.models.auction.scheme import Scheme
from simulator.models.releasing import release


@dataclass(frozen=True, eq=False)
class RoundRecord:
    """A round that has been held. The outcome's bids are those of the entries, in order."""

    outcome: Outcome
    entries: list[Entry]
    awards: list[Award]

    @property
    def parts(self) -> list[tuple[Entry, slice]]:
        """Each entry, with the positions of its bids."""
        return with_positions(self.entries)


class AuctionModel(Model):  # type: ignore[misc]
    """One replication of a scheme. `running` turns false after the last round."""

    def __init__(self, scheme: Scheme, replication: int = 0) -> None:
        super().__init__(rng=scheme.seed)
        self.scheme, self.knowledge = scheme, scheme.knowledge
        self.cohorts = [Cohort(self, scheme, group, replication) for group in scheme.groups]
        self.records: list[RoundRecord] = []
        self._open_round()

    def step(self) -> None:
        """Run one round: collect bids, clear them, let the winners decide, and publish what the design discloses."""
        if not self.running:
            raise RuntimeError(f"all {len(self.records)} rounds have been held")
        entries = [cohort.collect() for cohort in self.cohorts]
        outcome = clear(as_bids(entries), self.coming.tender)
        awards = []
        for cohort, (entry, bids) in zip(self.cohorts, with_positions(entries), strict=True):
            settled = list(entry.settle(outcome, bids))
            cohort.close(outcome, [bidder for bidder, _ in settled])
            awards += [award for _, award in settled]
        self.records.append(RoundRecord(outcome, entries, awards))
        self._open_round()

    @property
    def outcomes(self) -> list[Outcome]:
        """The cleared rounds so far."""
        return [record.outcome for record in self.records]

    @property
    def awards(self) -> list[Award]:
        """All awards so far, oldest first."""
        return [award for record in self.records for award in record.awards]

    def revise(
        self, group: str, capex_factor: float = 1.0, wacc_premium: float = 0.0, **project: Numbers | None
    ) -> None:
        """Give a group another outlook from the coming round on, in place of any earlier one.

        `capex_factor` multiplies its CAPEX, and `wacc_premium` is added to its WACC. Each other argument replaces a
        field of its projects, such as `price_path_per_mwh`. Awards that are already made keep their figures.
        """
        if group not in self.knowledge.outlooks:
            raise KeyError(f"there is no group {group!r}; there are {', '.join(self.knowledge.outlooks)}")
        given = {name: value for name, value in project.items() if value is not None}
        self.knowledge = self.knowledge.revised(group, Outlook(capex_factor, given, wacc_premium))
        if self.running:
            self._announce()

    def _open_round(self) -> None:
        number = len(self.records)
        self.running: bool = number < len(self.scheme.rounds)
        if not self.running:
            release(self)
            return
        planned = self.scheme.rounds[number]
        self.coming = replace(planned, tender=next_tender(planned.tender, self.outcomes))
        for cohort in self.cohorts:
            cohort.admit(number)
        self._announce()

    def _announce(self) -> None:
        for cohort in self.cohorts:
            cohort.announce(self.coming, self.knowledge)
