"""What a dispatch returns. Money is in the system's currency."""

from dataclasses import dataclass, fields
from typing import Annotated, Self, get_args

import numpy as np

from market.dispatch.compiled import Floats, Integers


def hours_from(price_per_mwh: Floats, threshold_per_mwh: float) -> Integers:
    """Give the hours in which any zone's price (zones x hours) reaches the threshold."""
    return np.flatnonzero((price_per_mwh >= threshold_per_mwh).any(axis=0))


@dataclass(frozen=True)
class DearHours:
    """Every hour in which some zone's price reaches a threshold, by year and then by hour."""

    year: Integers
    """The year's position in the run, not its number."""
    hour: Integers
    price_per_mwh: Floats
    """Dear hours x zones."""
    output_per_mw: Floats
    """Dear hours x watched resources: the net output of the units in the market, per MW."""
    next_output_per_mw: Floats
    """Dear hours x watched resources: that of the next unit, as a price taker."""

    @classmethod
    def of_one_year(cls, hours: Integers, price_per_mwh: Floats, output: Floats, next_output: Floats) -> Self:
        """Take a whole year's prices (zones x hours), and the outputs in its dear `hours`."""
        return cls(np.zeros(len(hours), np.int64), hours, price_per_mwh[:, hours].T, output, next_output)

    @classmethod
    def joined(cls, years: list[Self]) -> Self:
        """Join the dear hours of single years, in the order given."""
        columns = {
            column.name: np.concatenate([getattr(year, column.name) for year in years]) for column in fields(cls)
        }
        columns["year"] = np.repeat(np.arange(len(years)), [len(year.hour) for year in years])
        return cls(**columns)


@dataclass(frozen=True)
class HourlyResults:
    """One year in full. The last axis of every array is the hour."""

    load_mw: Floats
    """By zone, as are the next three."""
    price_per_mwh: Floats
    unserved_mw: Floats
    spill_mw: Floats
    """Must-run output that finds no use."""
    output_mw: Floats
    """By resource. A store's is negative while it charges."""
    stored_mwh: Floats
    """By resource, at the end of the hour; zero for all but stores."""
    flow_mw: Floats
    """By link."""


_Total = Annotated[Floats, None]
_ByZone = Annotated[Floats, "zone"]
_ByResource = Annotated[Floats, "resource"]
_ByLink = Annotated[Floats, "link"]
_ByWatched = Annotated[Floats, "watched"]


@dataclass(frozen=True)
class YearlyFigures:
    """Totals for each year of a run. The first axis is the year, in the order asked for; the type names the second."""

    system_cost: _Total
    """Variable costs, with unserved energy at the cap."""
    any_short_hours: _Total
    """Hours in which any zone is short."""
    any_hours_at_cap: _Total
    unproved_weeks: _Total
    """Weeks that rounding kept both engines from proving optimal. It takes absurd sizes."""

    short_hours: _ByZone
    hours_at_cap: _ByZone
    unserved_mwh: _ByZone
    mean_price_per_mwh: _ByZone
    load_mwh: _ByZone
    consumer_payment: _ByZone
    """Price x load served. Demand response counts as supply."""
    spill_mwh: _ByZone
    curtailment_mwh: _ByZone
    emissions_t: _ByZone

    generation_mwh: _ByResource
    """Of all units in the market. A store's is what it discharges."""
    charging_mwh: _ByResource
    curtailed_mwh: _ByResource
    revenue: _ByResource
    """Price x net output, so a store's is net of its purchases."""
    rent: _ByResource
    """Revenue less variable cost."""

    forward_mwh: _ByLink
    reverse_mwh: _ByLink
    congested_hours: _ByLink
    """Hours in which the prices at its two ends differ."""
    congestion_rent: _ByLink

    next_generation_mwh_per_mw: _ByWatched
    """Of the next unit outside the market, as a price taker with its own outages."""
    next_rent_per_mw: _ByWatched

    @classmethod
    def zeros(cls, years: int, **sizes: int) -> Self:
        """Make room for a run, given the length of each axis."""
        shapes = {None: (years,)} | {axis: (years, size) for axis, size in sizes.items()}
        return cls(**{each.name: np.zeros(shapes[get_args(each.type)[1]]) for each in fields(cls)})

    def copy_rows(self, rows: list[int], source: Self, source_rows: list[int]) -> None:
        """Take over years from another run."""
        for each in fields(self):
            getattr(self, each.name)[rows] = getattr(source, each.name)[source_rows]


@dataclass(frozen=True)
class DispatchResults:
    """The results of a run. Zones, resources and links keep the order of the system."""

    years: Integers
    installed_mw: Floats
    """The MW of each resource that is in the market."""
    yearly: YearlyFigures
    dear_hours: DearHours | None
    hourly: dict[int, HourlyResults]
    """By year number."""

    @property
    def rent_per_mw(self) -> Floats:
        """Years x resources; NaN for a resource with nothing in the market."""
        return self.yearly.rent / np.where(self.installed_mw > 0, self.installed_mw, np.nan)
