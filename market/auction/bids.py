"""The bids of one round, as arrays of one length."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from market.auction.tender import Floats, Indices, Tender
from market.units import KW_PER_MW

ROUNDING = 1e-9
"""Quantities that differ by less than this share are equal: 0.1 + 0.2 MW fill 0.3 MW."""


class Status(IntEnum):
    """What became of a bid. From `ABOVE_CEILING` on, it was invalid."""

    AWARDED = 0
    CUT = 1
    OUTBID = 2
    POT_FULL = 3
    BIDDER_LIMIT = 4
    ABOVE_CEILING = 5
    BELOW_FLOOR = 6
    WRONG_SIZE = 7


@dataclass(frozen=True, kw_only=True, eq=False)
class Bids:
    """Sealed bids, or the prices at which bidders would leave a clock auction."""

    price: Floats
    size_mw: Floats
    lot: Floats
    """Random numbers. Between bids of one price and size, the lower lot wins."""
    bidder: Indices | None = None
    """The same number for all bids of one bidder. None means that each has its own."""
    technology: NDArray[np.str_] | None = None
    """Needed for pots."""
    output_mwh: Floats | None = None
    """Yearly output. Needed for a volume in MWh, and for a budget for premiums."""
    advantage: Floats | float = 0.0
    """What is taken off the price in the ranking: see `Tender.advantage`."""

    def quantity(self, tender: Tender, price: Floats) -> Floats:
        """Return how much of the volume each bid uses, if it is awarded whole at this price."""
        if tender.volume_unit == "mw":
            return self.size_mw
        if tender.volume_unit == "budget" and tender.price_unit == "per_kw":
            return self.size_mw * KW_PER_MW * np.maximum(price, 0.0)
        if self.output_mwh is None:
            raise ValueError(f"a volume in {tender.volume_unit} needs each bid's output_mwh")
        if tender.volume_unit == "mwh":
            return self.output_mwh
        return self.output_mwh * np.maximum(price - tender.reference_price, 0.0)

    def pot_numbers(self, tender: Tender) -> Indices:
        """Return each bid's position in the tender's pots, or -1."""
        numbers = np.full(len(self.price), -1, dtype=np.intp)
        if self.technology is not None:
            for number, pot in enumerate(tender.pots):
                numbers[np.isin(self.technology, list(pot.technologies))] = number
        return numbers
