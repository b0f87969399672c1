"""Rounds whose bids are already known, as a Mesa model with no agents."""

from collections.abc import Sequence
from dataclasses import replace

from mesa.model import Model

from market.auction.bids import Bids
from market.auction.clearing import clear
from market.auction.outcome import Outcome
from market.auction.sequence import next_tender
from market.auction.tender import Tender
from market.randomness import stream


class BidBookModel(Model):  # type: ignore[misc]
    """One step clears one round. Only the lots differ between replications."""

    def __init__(self, rounds: Sequence[tuple[Tender, Bids]], seed: int, replication: int = 0) -> None:
        super().__init__(rng=seed)
        self.rounds = rounds
        self.outcomes: list[Outcome] = []
        self._lots = stream(seed, "lots", replication)

    def step(self) -> None:
        """Clear the next round's bids."""
        if len(self.outcomes) == len(self.rounds):
            raise RuntimeError(f"all {len(self.rounds)} rounds have been held")
        planned, bids = self.rounds[len(self.outcomes)]
        drawn = replace(bids, lot=self._lots.random(len(bids.price)))
        self.outcomes.append(clear(drawn, next_tender(planned, self.outcomes)))
        self.running = len(self.outcomes) < len(self.rounds)
