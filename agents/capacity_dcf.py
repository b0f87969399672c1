"""The cash flows of capacity in the viability assessment: one outlay, then uncertain revenues.

The equations are those of Elia's appendix on the economic viability assessment (2022, section 6).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from agents.dcf.discounting import annuity, annuity_factor
from agents.dcf.irr import irr
from agents.dcf.solving import solve_between
from agents.dcf.timeline import Floats, floats
from market.earnings import without_rounding

TOTAL_LOSS = -1.0
_PAYMENT_TOLERANCE = 1e-8


@dataclass(frozen=True)
class CapacityDcf:
    """One decision's costs, per kW. Revenues come by sampled lifetime and year 1 to `years`."""

    capex_per_kw: float
    fixed_om_per_kw_year: float
    years: int
    risk_free_rate: float
    hurdle_rate: float

    @cached_property
    def outlay_per_kw(self) -> float:
        """I = CAPEX + the sum over t = 1..K of FOM / (1 + risk-free rate)^(t - 1)."""
        fixed_years = 1 + annuity_factor(self.risk_free_rate, self.years - 1)
        return float(self.capex_per_kw + self.fixed_om_per_kw_year * fixed_years)

    @cached_property
    def required_per_kw_year(self) -> float:
        """The steady revenue whose IRR is the hurdle rate."""
        return float(annuity(self.outlay_per_kw, self.hurdle_rate, self.years))

    def irrs(self, revenues: Floats) -> Floats:
        """Each lifetime's IRR. One that earns nothing counts as -100%, and is never dropped."""
        flows = np.empty((len(revenues), self.years + 1))
        flows[:, 0] = -self.outlay_per_kw
        flows[:, 1:] = revenues
        rates = irr(flows)
        return np.where(np.isnan(rates), TOTAL_LOSS, rates)

    def assess(self, revenues: Floats) -> tuple[float | None, float]:
        """The average IRR, which is None without an outlay, and the surplus per kW and year.

        The surplus is the steady revenue that has this IRR, less the one that meets the hurdle
        rate. It has the sign of IRR - hurdle rate, and unlike that gap it ranks cheap and dear
        plant on one scale. Without an outlay it is the mean revenue.
        """
        if not self.outlay_per_kw:
            # A unit that only ever sets the price earns nothing, give or take rounding, and must not close for that.
            return None, float(without_rounding(revenues.mean()))
        average = float(self.irrs(revenues).mean())
        with np.errstate(divide="ignore", over="ignore"):
            steady = float(annuity(self.outlay_per_kw, average, self.years))
        size = abs(steady - self.required_per_kw_year)
        return average, size if average >= self.hurdle_rate else -max(size, np.spacing(1.0))

    def missing_money_per_kw_year(self, revenues: Floats) -> float:
        """The least yearly payment that lifts the average IRR to the hurdle rate."""
        average, surplus = self.assess(revenues)
        if surplus >= 0:
            return 0.0
        if average is None:
            return _PAYMENT_TOLERANCE - surplus

        def excess(payment: Floats) -> Floats:
            return floats(self.irrs(revenues + payment).mean() - self.hurdle_rate)

        ample = self.required_per_kw_year - float(revenues.min()) + 1
        # Round up past the solver's error, so that the payment does suffice.
        return float(solve_between(excess, 0.0, ample, _PAYMENT_TOLERANCE)) + _PAYMENT_TOLERANCE
