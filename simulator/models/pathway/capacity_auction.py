"""The capacity auction: it buys the firm MW that the market would leave lacking, at their missing money."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from market.auction.bids import Bids
from market.auction.clearing import clear
from market.auction.tender import Tender
from market.dispatch.compiled import Floats
from market.randomness import stream
from market.units import KW_PER_MW
from simulator.models.pathway.fleet import Contract
from simulator.models.pathway.plan import CapacityAuctionPlan
from simulator.models.pathway.review import Review, Stake


@dataclass(frozen=True)
class CapacityRound:
    """One zone's auction for one year. MW and prices are derated."""

    year: int
    delivery_year: int
    zone: str
    volume_mw: float
    awarded_mw: float
    mean_price_per_kw_year: float


class CapacityAuction:
    """One year's auctions: one for each zone and target year of the review that misses its standard."""

    def __init__(self, rules: CapacityAuctionPlan, review: Review, seed: int) -> None:
        self._rules, self._review, self._seed = rules, review, seed
        self._layout = review.sources[review.year + 1].layout
        self._standard_hours = np.array([rules.standard_hours.get(zone, np.inf) for zone in self._layout.zones])

    def hold(self) -> list[CapacityRound]:
        """Let entrants wait for the auction, take bids for a market with its gaps filled, and clear year by year."""
        review, short_years = self._review, self._short_years()
        if not short_years:
            return []
        entrants = [stake for stake in review.stakes if stake.vintage is None and stake.first_year <= short_years[-1]]
        # The auction will end the scarcity on which they had counted.
        for stake in entrants:
            stake.agent.units = 0
        gaps_mw = {year: self._gap_mw(year) for year in self._short_years()}
        outlook = review.outlook({year: gap + (gap > 0) * self._overshoot_mw() for year, gap in gaps_mw.items()})
        missing_money = {
            stake: review.missing_money_per_kw_year(stake, outlook) for stake in review.stakes if stake.room
        }
        rounds = [
            held
            for year, by_zone in gaps_mw.items()
            for zone, gap_mw in zip(self._layout.zones, by_zone.tolist(), strict=True)
            if (held := self._round(year, zone, gap_mw, missing_money))
        ]
        review.settle(entrants)
        return rounds

    def _short_years(self) -> list[int]:
        years = self._review.target_years
        return [year for year in years if (self._figures(year)["lole_hours"].mean(axis=0) > self._standard_hours).any()]

    def _figures(self, year: int) -> Mapping[str, Floats]:
        return self._review.markets[year].full_run(self._review.units_in(year)).zone_figures

    def _gap_mw(self, year: int) -> Floats:
        review = self._review
        return review.sources[year].capacity_gap_mw(review.units_in(year), self._figures(year), self._standard_hours)

    def _overshoot_mw(self) -> Floats:
        """By zone, how far bidders expect the awards to pass the gap: units come whole, so by half the smallest."""
        sizes: dict[str, list[float]] = {zone: [] for zone in self._layout.zones}
        for stake in self._review.stakes:
            if stake.room and self._firm_mw(stake):
                sizes[self._zone_of(stake)].append(self._firm_mw(stake))
        return np.array([min(firm_mw, default=0.0) / 2 for firm_mw in sizes.values()])

    def _zone_of(self, stake: Stake) -> str:
        return self._layout.candidate_zones[stake.agent.plant.name]

    def _round(self, year: int, zone: str, gap_mw: float, missing_money: Mapping[Stake, float]) -> CapacityRound | None:
        rules, review = self._rules, self._review
        stakes = [stake for stake in missing_money if self._zone_of(stake) == zone]
        volume_mw = gap_mw - sum(stake.contracted_in(year) * self._firm_mw(stake) for stake in stakes)
        if volume_mw <= 0:
            return None
        offers = [(stake, unit) for stake in stakes for unit in self._units_on_offer(stake, year, volume_mw)]
        bids = Bids(
            price=np.array([missing_money[stake] / rules.derating[stake.agent.plant.name] for stake, _ in offers]),
            size_mw=np.array([self._firm_mw(stake) for stake, _ in offers]),
            lot=self._lots(offers, year),
        )
        tender = Tender(volume=volume_mw, price_unit="per_kw", pricing=rules.pricing, ceiling=rules.ceiling_per_kw_year)
        outcome = clear(bids, tender)
        for index in np.flatnonzero(outcome.awarded_mw):
            stake, unit = offers[index]
            _sign(stake, unit, year, float(outcome.price_paid[index] * outcome.awarded_mw[index] * KW_PER_MW))
        result = outcome.figures(outcome.valid)
        price = math.nan if result.mean_price is None else result.mean_price
        return CapacityRound(review.year, year, zone, volume_mw, result.awarded_mw or 0.0, price)

    def _firm_mw(self, stake: Stake) -> float:
        plant = stake.agent.plant
        return plant.unit_mw * self._rules.derating[plant.name]

    def _units_on_offer(self, stake: Stake, year: int, volume_mw: float) -> Iterator[int]:
        """The spare units that would stand in a year: enough to fill the volume, and one more to set a price."""
        if self._firm_mw(stake) and stake.first_year <= year < stake.end_year:
            spare = range(stake.contracted_in(year), stake.most_units - stake.agent.units)
            yield from spare[: math.ceil(volume_mw / self._firm_mw(stake)) + 1]

    def _lots(self, offers: list[tuple[Stake, int]], year: int) -> Floats:
        """A stake draws one lot, and its units follow in their order, so that its winners are always its first."""
        stakes = dict.fromkeys(stake for stake, _ in offers)
        drawn = stream(self._seed, "capacity lots", self._review.year, year).permutation(len(stakes))
        lot_of = dict(zip(stakes, drawn.tolist(), strict=True))
        return np.array([lot_of[stake] + unit / stake.most_units for stake, unit in offers], dtype=float)


def _sign(stake: Stake, unit: int, delivery_year: int, payment_per_year: float) -> None:
    """New plant is paid for its whole life, and plant that would have closed until the year of delivery."""
    held = stake.contracts.setdefault(unit, [])
    first_year = held[-1].end_year if held else stake.first_year
    held.append(Contract(first_year, delivery_year + 1 if stake.vintage else stake.end_year, payment_per_year))
