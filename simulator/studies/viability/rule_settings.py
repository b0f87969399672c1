"""The rules of a viability study: finance, the price cap, balancing markets, and how the loop runs."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from market.ancillary import ReserveMarket
from market.clustering import Backend, backend_failure
from market.price_cap import CAP_RULES, PriceCap
from simulator.errors import Fault, quoted, refuse, suggestion
from simulator.inputs.fields import Count, Name, NonNegative, Positive, Rate, Share, YearlyRate
from simulator.inputs.settings import Settings

MOST_CAP_LEVELS = 500
MOST_ITERATIONS = 20_000


class FinanceSettings(Settings):
    """The rates that all candidates share. They are real, as prices and costs are not indexed."""

    wacc: Annotated[Rate, Field(ge=0)]
    """The reference cost of capital. A candidate's hurdle rate is this plus its premium."""
    risk_free_rate: YearlyRate
    """Discounts the fixed costs of later years into the outlay."""


def _known_rule(name: str) -> str:
    if name not in CAP_RULES:
        raise refuse(f"there is no price cap rule {quoted(name)}", suggestion(name, CAP_RULES))
    return name


class PriceCapSettings(Settings):
    """The price cap that investors meet. Rents are corrected from the dispatch's cap to this one."""

    start_per_mwh: Positive
    """The cap at the start of the first target year."""
    rule: Annotated[Name, AfterValidator(_known_rule)] = "fixed"
    """How spikes raise the cap: `fixed`, `acer_2017`, `acer_2023`, or a rule that you have registered."""
    bid_limit_per_mwh: Positive = 20_000.0
    """The most that load would bid. The cap stops there."""

    def faults(self) -> Iterator[Fault]:
        room, rise = self.bid_limit_per_mwh - self.start_per_mwh, CAP_RULES[self.rule].rise_per_mwh
        if room < 0:
            message = f"the cap starts above the bid limit of {self.bid_limit_per_mwh:,g}"
            yield Fault(("start_per_mwh",), message, "Lower it, or raise bid_limit_per_mwh")
        elif rise and room / rise > MOST_CAP_LEVELS:
            message = f"the cap could rise {room / rise:,.0f} times, and the limit is {MOST_CAP_LEVELS}"
            yield Fault(("bid_limit_per_mwh",), message, "Lower the bid limit")

    def to_price_cap(self) -> PriceCap:
        return PriceCap(self.start_per_mwh, CAP_RULES[self.rule], self.bid_limit_per_mwh)


class AncillaryServiceSettings(Settings):
    """A balancing product, whose volume its providers share in proportion to what they offer."""

    product: Literal["fcr", "afrr", "mfrr"]
    """The product. List it once for each area that buys it."""
    volume_mw: NonNegative
    """The capacity that is reserved, in the first target year."""
    reservation_price_per_kw_year: NonNegative
    """What a reserved kW is paid, such as the mean of the last 36 months. 10 per MW and hour is 87.6."""
    providers: Annotated[dict[Name, Share], Field(min_length=1)]
    """For each candidate that offers the product, the share of its capacity that it offers."""
    other_providers_mw: NonNegative = 0.0
    """What is offered by capacity that is not assessed."""
    kept_after_activation_costs: Share = 1.0
    """The limiting percentage for the costs of activation and maintenance."""
    kept_after_arbitrage: Share = 1.0
    """The limiting percentage for what a provider gives up in the energy market."""
    price_trend: YearlyRate = 0.0
    """The yearly change of the price, from the first target year on."""
    volume_trend: YearlyRate = 0.0
    """The yearly change of the volume."""

    def to_market(self) -> ReserveMarket:
        return ReserveMarket(offered_share=self.providers, **self.model_dump(exclude={"product", "providers"}))


class ClusteringSettings(Settings):
    """Between full runs, simulate only a few years that stand for the rest."""

    medoids: Annotated[Count, Field(ge=1)] = 10
    """How many years stand for all."""
    refresh_every: Annotated[Count, Field(ge=1)] = 10
    """After this many iterations, all years are run and clustered anew."""
    backend: Backend = "builtin"
    """Whose k-medoids to use. Both run the same algorithm; `scikit-learn-extra` is an extra, and needs NumPy 1."""

    def faults(self) -> Iterator[Fault]:
        if reason := backend_failure(self.backend):
            mend = "In a new environment and a clone of Hurdle, run pip install '.[scikit-learn-extra]'; or use builtin"
            yield Fault(("backend",), f"scikit-learn-extra cannot run here: {reason}", mend)


class LoopSettings(Settings):
    """How capacity moves from one iteration to the next."""

    max_iterations: Annotated[Count, Field(ge=1, le=MOST_ITERATIONS)] = 1000
    """A loop that has not settled by then stops, and says so."""
    max_move_mw: Positive | None = None
    """The most that a candidate moves in one iteration. A single unit can always move."""
    hold_fleet: bool = False
    """Move nothing: judge each candidate with its `start_units` in the market."""

    def faults(self) -> Iterator[Fault]:
        for key in ("max_iterations", "max_move_mw"):
            if self.hold_fleet and getattr(self, key) != LoopSettings.model_fields[key].default:
                yield Fault((key,), "a fleet that is held makes no moves", "Remove this key, or hold_fleet")
