"""The settings of a sweep."""

import math
from collections.abc import Iterator, Mapping
from importlib.util import find_spec
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, PrivateAttr, ValidationInfo, model_validator

from simulator.errors import Fault, nearest, quoted
from simulator.inputs.distributions import CorrelationSettings, correlation_faults
from simulator.inputs.fields import BY_SHAPE, LIST, MAPPING, SCALAR, Seed, Whole
from simulator.inputs.reading import reading
from simulator.inputs.settings import Study, keys_of, validate_with
from simulator.studies.sweep.plan import Plan, make_plan
from simulator.studies.sweep.variation_settings import MOST_RUNS, GoalSettings, Scenarios, Variation, Vary
from simulator.sweeps.sensitivity import MORRIS_LEVELS

MOST_SEEDS = 10_000
MOST_SETTINGS = 200
MOST_OUTPUTS = 50
DEFAULT_SAMPLES = {"latin_hypercube": 100, "morris": 20, "sobol": 256}
_DRAWING = "latin_hypercube, morris or sobol"

SeedCount = Annotated[Whole, Field(ge=1, le=MOST_SEEDS)]
SeedList = Annotated[list[Seed], Field(min_length=1, max_length=MOST_SEEDS)]


class SweepStudy(Study):
    """Another study, run once for each point of a design. Any of its settings can be varied, by its dotted path."""

    kind: Literal["sweep"]
    """The kind of study."""
    study: Annotated[Annotated[str, SCALAR] | Annotated[dict[str, Any], MAPPING], BY_SHAPE]
    """The study to vary: a file, an example's name, or the study itself."""
    fixed: dict[str, Any] = Field(default_factory=dict, alias="set")
    """Changes to the study that hold in every run, by dotted path."""
    method: Literal["grid", "one_at_a_time", "latin_hypercube", "morris", "sobol"] = "grid"
    """How the values in `vary` are combined."""
    vary: Vary = Field(default_factory=dict)
    """Each setting's dotted path, with a list of its values, even steps, or a distribution."""
    scenarios: Scenarios | None = None
    """Named sets of changes, by dotted path. The whole design runs in each scenario."""
    goal: GoalSettings | None = None
    """A goal seek, made at each point of a grid."""
    samples: Annotated[Whole, Field(ge=2, le=MOST_RUNS)] | None = None
    """Points of a Latin hypercube (100 if left out), Morris trajectories (20), or Sobol base points (256)."""
    correlations: list[CorrelationSettings] = Field(default_factory=list)
    """Rank correlations between the settings of a Latin hypercube."""
    seed: Seed | None = None
    """The seed from which the design's points are drawn (0 if left out). Runs keep the study's own seed."""
    seeds: Annotated[Annotated[SeedCount, SCALAR] | Annotated[SeedList, LIST], BY_SHAPE] | None = None
    """Repeat the design with each of these seeds in the study. A number n stands for 1 to n."""
    outputs: Annotated[list[str], Field(min_length=1, max_length=MOST_OUTPUTS)] | None = None
    """The figures to analyse and draw, by dotted path; left out, the study's main ones. runs.csv holds all."""
    _plan: Plan = PrivateAttr()

    @property
    def plan(self) -> Plan:
        """The study to vary and the axes, read and checked."""
        return self._plan

    @property
    def sample_count(self) -> int:
        return self.samples or DEFAULT_SAMPLES[self.method]

    @property
    def seed_list(self) -> list[int]:
        return list(range(1, self.seeds + 1)) if isinstance(self.seeds, int) else self.seeds or []

    def faults(self) -> Iterator[Fault]:
        if not (self.vary or self.scenarios or self.goal or self.seeds):
            yield Fault(("vary",), "the sweep varies nothing", "Add vary, scenarios, goal or seeds")
        elif not self.vary and self.method != "grid":
            yield Fault(("method",), f"{self.method} needs settings to vary", "Add vary, or remove method")
        if len(self.vary) > MOST_SETTINGS:
            yield Fault(("vary",), f"{len(self.vary):,} settings are varied", f"Vary at most {MOST_SETTINGS}")
        for key in ("seeds", "outputs"):
            if isinstance(listed := getattr(self, key), list) and len(set(listed)) < len(listed):
                yield Fault((key,), "an entry is given twice", "Keep one")
        if self.goal and self.method != "grid":
            yield Fault(("goal",), f"a goal seek does not go with {self.method}", "Use method: grid")
        if self.correlations and self.method != "latin_hypercube":
            yield Fault(("correlations",), f"{self.method} cannot follow correlations", "Use method: latin_hypercube")
        else:
            yield from (fault.under("correlations") for fault in correlation_faults(self.correlations, self.vary))
        yield from self._drawing_faults() if self.method in DEFAULT_SAMPLES else self._listing_faults()
        if (runs := self._run_count()) > MOST_RUNS:
            count = f"{runs:,}" if runs < 10**12 else "over a trillion"
            yield Fault(("vary",), f"the design has {count} runs, and the limit is {MOST_RUNS:,}", "Use fewer values")

    def _listing_faults(self) -> Iterator[Fault]:
        if self.samples is not None:
            yield Fault(("samples",), f"{self.method} draws no samples", f"Remove it, or use method: {_DRAWING}")
        if self.seed is not None:
            mend = f"To seed the runs, write seeds: [{self.seed}]"
            yield Fault(("seed",), f"{self.method} draws no points, so this seed would do nothing", mend)
        for path, values in self.vary.items():
            if isinstance(values, Variation) and values.is_drawn:
                mend = f"Write a list or {{from, to, count}}, or use method: {_DRAWING}"
                yield Fault(("vary", path), f"{self.method} takes values, not a distribution", mend)

    def _drawing_faults(self) -> Iterator[Fault]:
        if self.method != "latin_hypercube" and find_spec("SALib") is None:
            mend = 'Install it with: pip install "hurdle-sim[sensitivity]"'
            yield Fault(("method",), f"{self.method} needs SALib, which is not installed", mend)
        if self.method == "sobol" and self.sample_count.bit_count() != 1:
            lower = 2 ** (self.sample_count.bit_length() - 1)
            yield Fault(("samples",), "Sobol points are balanced only in powers of two", f"Give {lower} or {2 * lower}")
        for path, values in self.vary.items():
            if self.method == "morris" and _level_count(values) > MORRIS_LEVELS:
                wrong = f"morris tries {MORRIS_LEVELS} levels, so it would pass over some values of {quoted(path)}"
                yield Fault(("vary", path), wrong, "Give fewer, or a range such as {uniform: [a, b]}")

    def _run_count(self) -> int:
        counts = [_level_count(values) for values in self.vary.values()]
        if self.method in DEFAULT_SAMPLES:
            each = {"morris": len(counts) + 1, "sobol": len(counts) + 2}.get(self.method, 1)
            points = self.sample_count * each
        else:
            points = math.prod(counts) if self.method == "grid" else 1 + sum(counts)
        return points * len(self.scenarios or [None]) * len(self.seed_list or [None])

    @model_validator(mode="wrap")
    @classmethod
    def _read_the_study(cls, raw: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if not isinstance(raw, Mapping):
            return handler(raw)
        keys = list(keys_of(cls))
        strays = [key for key in raw if key not in keys and not nearest(key, keys)]
        mend = "To change the study that is varied, put its path under set, as in --set set.project.wacc=5%"
        faults = [Fault((key,), f"{quoted(key)} is not a key of a sweep", mend) for key in strays]
        sweep: Self = validate_with(handler, {key: raw[key] for key in raw if key not in strays}, faults)
        plan = make_plan(sweep, raw, reading(info))
        sweep = sweep.model_copy(update={"currency": plan.currency})
        sweep._plan = plan
        return sweep


def _level_count(values: list[Any] | Variation) -> int:
    if isinstance(values, list):
        return len(values)
    return len(values.steps() if values.is_stepped else values.scenarios or values.choice or ())


STUDY = SweepStudy
