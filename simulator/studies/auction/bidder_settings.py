"""The entries of `bidders:`: groups of agents, and the distributions that their projects come from."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Union, get_args, get_origin, get_type_hints

from pydantic import Discriminator, Field, Tag, create_model

from agents.bidding.group import BidderGroup, FirstBeliefs, Surprise
from agents.strategies import STRATEGIES
from market.distributions import Distribution
from simulator.errors import Fault
from simulator.inputs.distributions import DistributionSettings, Uncertain, distribution_of
from simulator.inputs.fields import BY_SHAPE, LIST, SCALAR, Count, Name, NonNegative, Positive, Rate, Share
from simulator.inputs.key_descriptions import key_descriptions
from simulator.inputs.limits import MOST_BIDDERS
from simulator.inputs.settings import Settings
from simulator.studies.auction.design_settings import registered_in
from simulator.studies.bid import project_settings as appraised
from simulator.studies.bid.placement_settings import PlacementSettings
from simulator.studies.bid.project_settings import ProjectSettings, Range, compounding_faults

MOST_PROJECTS_EACH = 1000
Headcount = Annotated[Count, Field(le=MOST_BIDDERS)]
CostShare = Annotated[DistributionSettings, Uncertain(Rate)]

_RANGED = (
    (appraised.RangedShare, appraised.CapacityFactor, appraised.ShareRange),
    (appraised.RangedMoney, NonNegative, appraised.MoneyRange),
)


def _form(value: object) -> str:
    is_range = isinstance(value, Range) or (isinstance(value, Mapping) and value.keys() & {"low", "medium", "high"})
    return "~range" if is_range else "~drawn"


def _drawable(hint: Any) -> Any:
    """The type of a project's key, widened to take a distribution too."""
    if get_origin(hint) is Union and type(None) in get_args(hint):
        return _drawable(get_args(hint)[0]) | None
    for ranged, single, as_range in _RANGED:
        if hint == ranged:
            forms: Any = Annotated[_drawable(single), Tag("~drawn")] | Annotated[as_range, Tag("~range")]
            return Annotated[forms, Discriminator(_form)]
    return Annotated[float | DistributionSettings, Uncertain(hint)]


def _project_keys() -> dict[str, Any]:
    types = get_type_hints(ProjectSettings, include_extras=True)
    descriptions = key_descriptions(ProjectSettings)
    return {
        name: (_drawable(types[name]), Field(field.default, description=descriptions[name]))
        for name, field in ProjectSettings.model_fields.items()
    }


if TYPE_CHECKING:
    _ProjectKeys = Settings
else:
    _ProjectKeys = create_model("_ProjectKeys", __base__=Settings, __module__=__name__, **_project_keys())


class DrawnProjectSettings(_ProjectKeys):
    """The `project` block of a bid study. Any number may be a distribution, from which each project draws its own."""

    @property
    def drawn(self) -> dict[str, Distribution]:
        """The distribution of each key that has one."""
        return {name: value.to_distribution() for name, value in self if isinstance(value, DistributionSettings)}

    def at(self, quantile: float, **other_quantiles: float) -> ProjectSettings:
        """The project whose drawn keys all lie at a quantile."""
        values: dict[str, Any] = {
            name: float(law.quantile(other_quantiles.get(name, quantile))) for name, law in self.drawn.items()
        }
        return ProjectSettings.model_construct(**(dict(self) | values))

    def faults(self) -> Iterator[Fault]:
        highest, lowest = self.at(1.0 - 1e-9), self.at(1e-9)
        yield from self.at(1.0 - 1e-9, delay_years=0.0).faults()
        life = max(highest.operating_years, highest.depreciation_years or 0)
        years = int(highest.lead_years + highest.delay_years + life)
        for name in ("wacc", "inflation"):
            for project in (lowest, highest):
                yield from compounding_faults((name,), getattr(project, name), years)


class BeliefSettings(Settings):
    """What `learning` bidders believe before the first round. Prices are shares of the price that repays CAPEX."""

    markup: Rate = 0.1
    """How far rivals' mean bid lies above the break-even of the group's median project."""
    spread: Annotated[Share, Field(gt=0)] = 0.1
    """The standard deviation of rivals' bids."""
    uncertainty: Annotated[Share, Field(gt=0)] = 0.05
    """The standard deviation of the belief about the markup."""
    competition: Annotated[Positive, Field(le=1000)] = 2.0
    """The volume that will be bid, over the volume of the first round."""
    learning_rate: Share = 0.5
    """How much of the way each belief moves to what a round's published results imply."""


class BidderSettings(Settings):
    """A group of bidders with one strategy. Each project is drawn on its own."""

    name: Name
    """The group's name. Its draws depend on this, and not on the other groups."""
    technology: Name | None = None
    """For pots. By default, the group's name."""
    count: Headcount
    """The bidders that are there for the first round."""
    entrants_per_round: Annotated[Annotated[Headcount, SCALAR] | Annotated[list[Headcount], LIST], BY_SHAPE] = 0
    """The bidders who enter before each later round: one number, or a list that starts with the second round."""
    projects_each: Annotated[Count, Field(ge=1, le=MOST_PROJECTS_EACH)] = 1
    """The projects with which a bidder enters."""
    size_mw: Annotated[float | DistributionSettings, Uncertain(Positive)]
    """A project's capacity."""
    strategy: Annotated[Name, registered_in(STRATEGIES)] = "break_even"
    """break_even, placement, equilibrium, learning, or a registered strategy."""
    project: DrawnProjectSettings
    """A project's costs, earnings and risks."""
    placement: PlacementSettings | None = None
    """Where the `placement` strategy bids, between the low and high scenarios of the project."""
    beliefs: BeliefSettings | None = None
    """What the `learning` strategy starts from."""
    scores: dict[Name, Annotated[float | DistributionSettings, Uncertain(Share)]] = Field(default_factory=dict)
    """A project's score from 0 to 1 on each of the design's bonuses and criteria. One that is left out is 0."""
    assets: Annotated[float | DistributionSettings | None, Uncertain(NonNegative)] = None
    """The money with which a bidder backs bonds and pays penalties. By default there is no limit."""
    small: bool = False
    """Whether the group counts toward the small bidders' share."""
    risk_aversion: Annotated[Share, Field(le=0.95)] = 0.0
    """`learning` and `equilibrium` bidders value a gain x as x to the power of 1 less this."""
    spent_per_kw: NonNegative = 0.0
    """The part of CAPEX that was spent before the auction. A bid need not recover it."""
    capex_fall_per_year: Annotated[Rate, Field(ge=-0.5, le=0.9)] = 0.0
    """How fast the CAPEX of projects that are not yet built falls, from the first round on."""
    estimate_error: CostShare | None = None
    """A bidder's error in judging its CAPEX, as a share of it. It takes its estimate to be right."""
    cost_surprise: CostShare | None = None
    """The change in a project's CAPEX after the award, as a share of it. Bidders know this distribution."""
    new_project_after_award: bool = False
    """Whether a winner draws a new project for the next round."""
    give_up_probability: Share = 0.0
    """The chance that a project is given up after each round without an award."""
    give_up_after_rounds: Annotated[Count, Field(ge=1)] | None = None
    """A project is given up after this many rounds without an award."""

    def arrivals(self, rounds: int) -> tuple[int, ...]:
        """How many bidders enter before each round."""
        entrants = self.entrants_per_round
        return (self.count, *(entrants if isinstance(entrants, list) else [entrants] * (rounds - 1)))

    def to_group(self, rounds: int) -> BidderGroup:
        """The group as the model takes it."""
        project = self.project.at(0.5)
        low, high = project.to_project("low"), project.to_project("high")
        return BidderGroup(
            name=self.name,
            technology=self.technology or self.name,
            strategy=self.strategy,
            arrivals=self.arrivals(rounds),
            projects_each=self.projects_each,
            size_mw=distribution_of(self.size_mw),
            project=project.to_project("medium"),
            drawn=self.project.drawn,
            ranged={name: (getattr(low, name), getattr(high, name)) for name in self.ranged_keys},
            range_position=float((self.placement or PlacementSettings()).place(0.0, 1.0)),
            scores={name: distribution_of(score) for name, score in self.scores.items()},
            assets=None if self.assets is None else distribution_of(self.assets),
            risk_aversion=self.risk_aversion,
            spent_per_kw=self.spent_per_kw,
            capex_fall_per_year=self.capex_fall_per_year,
            estimate_error=self.estimate_error.to_distribution() if self.estimate_error else None,
            surprise=Surprise(self.cost_surprise.to_distribution()) if self.cost_surprise else None,
            new_project_after_award=self.new_project_after_award,
            give_up_probability=self.give_up_probability,
            give_up_after_rounds=self.give_up_after_rounds or math.inf,
            beliefs=FirstBeliefs(**dict(self.beliefs or BeliefSettings())),
        )

    @property
    def ranged_keys(self) -> list[str]:
        """The project's keys that have a low, medium and high value."""
        return [name for name, value in self.project if isinstance(value, Range)]

    @property
    def lowest_capex_per_kw(self) -> float:
        """The CAPEX that all but one project in a thousand exceed."""
        return float(self.project.at(0.001).to_project("low").capex_per_kw)

    def faults(self) -> Iterator[Fault]:
        if self.spent_per_kw > self.lowest_capex_per_kw:
            wrong = f"this is a part of CAPEX, which can be as low as {self.lowest_capex_per_kw:,.0f}"
            yield Fault(("spent_per_kw",), wrong, "Lower it")

    def doubts(self) -> Iterator[Fault]:
        """The keys that this group's strategy does not read."""
        readers = {"placement": ["placement"], "beliefs": ["learning"], "risk_aversion": ["learning", "equilibrium"]}
        for key, strategies in readers.items():
            if getattr(self, key) and self.strategy not in strategies:
                mend = f"It is for {' and '.join(strategies)}"
                yield Fault((key,), f"the strategy {self.strategy} does not use this", mend)
        if self.strategy == "placement" and not self.ranged_keys:
            mend = "Give a figure such as capex_per_kw as {low, medium, high}"
            yield Fault(("strategy",), "the project has no range to place a bid in, so it bids break-even", mend)
