"""What capacity earns in each Monte Carlo year, under each cap that the year could start with."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

_ROUNDING_PER_KW_YEAR = 1e-8
"""Money below this is what rounding leaves of revenue less an equal cost."""


def without_rounding(rent_per_kw: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rents in which a trace of rounding is zero. Compounded over a life, it would lift an IRR well above -100%."""
    return np.where(np.abs(rent_per_kw) <= _ROUNDING_PER_KW_YEAR, 0.0, rent_per_kw)


@dataclass(frozen=True, eq=False)
class Earnings:
    """The rents of one system with one fleet, corrected for the price cap."""

    names: tuple[str, ...]
    """The candidates, in the order of the last axis of `rent_per_kw`."""
    rent_per_kw: NDArray[np.float64]
    """By year, starting level of the cap, and candidate: of its units in the market, or else of its next unit."""
    next_rent_per_kw: NDArray[np.float64]
    """The same for the next unit outside the market, as a price taker with its own outages."""
    cap_rises: NDArray[np.int64]
    """By year and starting level: how many levels higher the next year starts."""
    climate_years: int = 1
    """How many climates the years take in turn."""
    repeats: int = 1
    """How often each year of given prices comes round, with other outages."""

    @property
    def years(self) -> int:
        """The number of simulated years."""
        return len(self.cap_rises)

    @property
    def independent_groups(self) -> int:
        """How many independent draws the years are: the climates if there are several, and never the repeats."""
        climates = min(self.climate_years, self.years)
        return climates if climates > 1 else self.years // self.repeats

    def rents_of(self, name: str, *, next_unit: bool = False) -> NDArray[np.float64]:
        """One candidate's rent per kW, by year and starting level."""
        return (self.next_rent_per_kw if next_unit else self.rent_per_kw)[:, :, self.names.index(name)]

    def spread_over(self, cluster_of: NDArray[np.int64]) -> "Earnings":
        """From medoids to all years: each takes its medoid's figures, so a medoid weighs as much as its cluster."""
        rents, next_rents = self.rent_per_kw[cluster_of], self.next_rent_per_kw[cluster_of]
        return replace(self, rent_per_kw=rents, next_rent_per_kw=next_rents, cap_rises=self.cap_rises[cluster_of])
