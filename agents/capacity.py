"""The capacity agent: an investor who enters, stays or leaves by its average IRR."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from mesa.agent import Agent
from mesa.model import Model

from agents.capacity_dcf import CapacityDcf
from agents.capacity_lifetimes import Lifetimes, Outlook, Rows
from agents.dcf.timeline import Floats
from market.moves import Move

BOOTSTRAP_REPLICATES = 200
FEWEST_LIFETIMES_IN_A_REPLICATE = 50


@dataclass(frozen=True, kw_only=True)
class Plant:
    """What a candidate costs, and the return that its investors ask for."""

    name: str
    """The name under which the market reports its rent."""
    unit_mw: float
    capex_per_kw: float
    fixed_om_per_kw_year: float
    hurdle_rate: float
    risk_free_rate: float
    capacity_payment_per_kw_year: float = 0.0


class Revenue(NamedTuple):
    """Mean revenue per kW and year over the sampled lifetimes, by source."""

    energy_rent: float
    """Inframarginal rent, with the CHP credit, in years that start at the first cap."""
    cap_rises: float
    """What the cap's rises in earlier years add to that rent."""
    ancillary: float
    capacity_payment: float


@dataclass(frozen=True)
class Appraisal:
    """An agent's verdict on its units in the market or, if it has none, on its first unit as a price taker."""

    dcf: CapacityDcf
    """The test over its whole life, unless it fails that and fares better up to its next review."""
    average_irr: float | None
    """None if there is no outlay."""
    surplus_per_kw_year: float
    revenue: Revenue
    next_unit_irr: float | None
    """That of one more unit, as a price taker. It is judged only where the candidate is viable."""
    next_unit_viable: bool

    @property
    def viable(self) -> bool:
        """Whether the average IRR reaches the hurdle rate or, with no outlay, no money is lost."""
        return self.surplus_per_kw_year >= 0


class CapacityAgent(Agent):  # type: ignore[misc]
    """Units of one plant, judged from one year on.

    An agent that has CAPEX still to pay judges its whole life. One whose CAPEX is `sunk` judges
    its remaining life and also the time to its next review, and fails only if it fails both.
    """

    def __init__(
        self,
        model: Model,
        plant: Plant,
        lifetimes: Lifetimes,
        *,
        year: int,
        life_years: int,
        sunk: bool,
        next_review_year: int | None = None,
        units: int = 0,
    ) -> None:
        super().__init__(model)
        self.plant, self.lifetimes = plant, lifetimes
        self.year, self.sunk, self.units = year, sunk, units
        spans = [life_years]
        if sunk and next_review_year is not None and next_review_year - year < life_years:
            spans.append(next_review_year - year)
        capex = 0.0 if sunk else plant.capex_per_kw
        self.engines = [
            CapacityDcf(capex, plant.fixed_om_per_kw_year, span, plant.risk_free_rate, plant.hurdle_rate)
            for span in spans
        ]
        self.appraisal: Appraisal

    @property
    def in_market_mw(self) -> float:
        """The capacity of its units."""
        return self.units * self.plant.unit_mw

    def appraise(self, outlook: Outlook) -> Appraisal:
        """Average the IRRs of the sampled lifetimes, and keep the verdict as `appraisal`."""
        rows, payment = self._rows(outlook), self.plant.capacity_payment_per_kw_year
        rent, at_first_cap, ancillary = self._revenues_by_source(outlook, rows)
        dcf, average_irr, surplus = self._best_test(rent + (ancillary + payment))
        next_irr, next_surplus = average_irr, surplus
        if self.units and surplus >= 0:
            _, next_irr, next_surplus = self._best_test(self._revenues(outlook, rows, next_unit=True))
        risen, first, reserves = (float(part[:, : dcf.years].mean()) for part in (rent, at_first_cap, ancillary))
        revenue = Revenue(first, risen - first, reserves, payment)
        next_irr = next_irr if surplus >= 0 else None
        self.appraisal = Appraisal(dcf, average_irr, surplus, revenue, next_irr, next_surplus >= 0)
        return self.appraisal

    def wish(self, room: int) -> "Move[CapacityAgent] | None":
        """After an appraisal: leave if not viable, fill the `room` if the next unit is viable too, or else stay."""
        units = room if self.appraisal.next_unit_viable else 0 if self.appraisal.viable else -self.units
        return Move(self, units, self.appraisal.surplus_per_kw_year) if units else None

    def missing_money_per_kw_year(self, outlook: Outlook) -> float:
        """The least further payment that makes it viable; 0 if it is."""
        revenues = self._revenues(outlook, self._rows(outlook))
        return min(dcf.missing_money_per_kw_year(revenues[:, : dcf.years]) for dcf in self.engines)

    def sampled_irrs(self, outlook: Outlook) -> Floats:
        """The IRR of each sampled lifetime behind the appraisal, which must have an outlay."""
        return self._irrs(outlook, self._rows(outlook))

    def average_irr_error(self, outlook: Outlook) -> float | None:
        """The standard error of the average IRR; None if only one year was simulated.

        It joins two variances: that of the lifetimes' mean, and that of the mean under a bootstrap
        of the simulated years, less the bootstrap's own sampling noise.
        """
        groups = min(target.earnings.independent_groups for target in outlook.target_years)
        if groups < 2:
            return None
        rows, seed = self._rows(outlook), self.lifetimes.seed
        simulated = max(count for _, count in outlook.shape)
        each = min(len(rows), max(FEWEST_LIFETIMES_IN_A_REPLICATE, simulated))
        replacements = outlook.resampled(seed, BOOTSTRAP_REPLICATES)
        turns = np.arange(BOOTSTRAP_REPLICATES * each).reshape(-1, each) % len(rows)
        means, variances = [], []
        for batch in np.array_split(np.arange(BOOTSTRAP_REPLICATES), 20):
            resampled = replacements[batch[:, None, None], rows[turns[batch]]]
            irrs = self._irrs(outlook, resampled.reshape(-1, rows.shape[1])).reshape(-1, each)
            means.append(irrs.mean(axis=1))
            variances.append(irrs.var(axis=1, ddof=1))
        noise = np.concatenate(variances).mean() / each
        from_years = max(np.concatenate(means).var(ddof=1) - noise, 0.0) * groups / (groups - 1)
        from_lifetimes = self._irrs(outlook, rows).var(ddof=1) / len(rows)
        return float(np.sqrt(from_years + from_lifetimes))

    def _best_test(self, revenues: Floats) -> tuple[CapacityDcf, float | None, float]:
        results = []
        for dcf in self.engines:
            results.append((dcf, *dcf.assess(revenues[:, : dcf.years])))
            if results[-1][2] >= 0:
                break
        return max(results, key=lambda result: result[2])

    def _rows(self, outlook: Outlook) -> Rows:
        """Its lifetimes, from the outlook's first year on, since the cap rises before it starts."""
        return self.lifetimes.rows(outlook, self._wait(outlook) + self.engines[0].years)

    def _wait(self, outlook: Outlook) -> int:
        return self.year - outlook.target_years[0].year

    def _revenues_by_source(
        self, outlook: Outlook, rows: Rows, next_unit: bool = False
    ) -> tuple[Floats, Floats, Floats]:
        name, wait = self.plant.name, self._wait(outlook)
        rent, at_first_cap = outlook.rents_per_kw(name, rows, next_unit=next_unit or not self.units)
        ancillary = outlook.reserve_revenue_per_kw(name, self.plant.unit_mw, rows)
        return rent[:, wait:], at_first_cap[:, wait:], ancillary[:, wait:]

    def _revenues(self, outlook: Outlook, rows: Rows, next_unit: bool = False) -> Floats:
        rent, _, ancillary = self._revenues_by_source(outlook, rows, next_unit)
        return rent + (ancillary + self.plant.capacity_payment_per_kw_year)

    def _irrs(self, outlook: Outlook, rows: Rows) -> Floats:
        dcf = self.appraisal.dcf
        return dcf.irrs(self._revenues(outlook, rows)[:, : dcf.years])
