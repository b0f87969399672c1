"""The dispatch as a pathway uses it: the year that happens, and the years that investors simulate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from agents.dcf.discounting import ratio
from market.dispatch.compiled import Floats, Integers
from market.dispatch.dispatcher import Dispatcher, Tally
from market.dispatch.results import DearHours, HourlyResults, YearlyFigures, hours_from
from market.dispatch.system import Renewable, Resource, System, Unit, in_year
from market.price_cap import PriceCap
from market.randomness import stream
from market.units import KW_PER_MW
from simulator.models.pathway.plan import Plan
from simulator.models.viability.market import MarketRun, run_market
from simulator.models.viability.sources import DispatchRents


@dataclass(frozen=True, kw_only=True, eq=False)
class Expected:
    """Means over Monte Carlo years, under the price cap in force."""

    capture_price_per_mwh: dict[str, float]
    """By renewable."""
    rent_per_kw: dict[str, float]
    """By candidate."""
    lole_hours: float
    """Hours in which any zone is short."""
    zone_lole_hours: Floats
    zone_eens_mwh: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class MarketYear:
    """The year that happened, at the prices that the cap in force allowed. Arrays follow the system's order."""

    year: int
    resource_names: tuple[str, ...]
    price_cap_per_mwh: float
    """At the start of the year."""
    cap_rises: int
    expected: Expected
    """What the same fleet gives on average."""
    figures: YearlyFigures
    """The dispatch's, in one row. Its money is not corrected for the cap."""
    capacity_mw: Floats
    """By resource, awarded plant apart."""
    yield_mwh_per_mw: dict[str, float]
    """By renewable, before curtailment."""
    capture_price_per_mwh: Floats
    """By resource: per MWh sold or, for a renewable, per MWh that it could make."""
    revenue: Floats
    variable_cost: Floats
    mean_price_per_mwh: Floats
    """By zone."""
    energy_payment: float
    congestion_rent: float

    def capture_price_of(self, name: str) -> float:
        """One resource's capture price."""
        return float(self.capture_price_per_mwh[self.resource_names.index(name)])

    def rent_of(self, name: str) -> float:
        """One resource's revenue less its variable cost."""
        index = self.resource_names.index(name)
        return float(self.revenue[index] - self.variable_cost[index])


class PathwayMarket:
    """One replication's market. Investors simulate Monte Carlo years 0 to n - 1; what happens is never among them."""

    def __init__(self, plan: Plan, seed: int, jobs: int) -> None:
        self.plan, self._seed, self._jobs = plan, seed, jobs
        self.tally = Tally()
        self.cap_level = 0
        """The cap at the start of the year that is dispatched next, as a position in `PriceCap.levels`."""

    def source(self, year: int, awarded_mw: Mapping[str, float], firm_mw: Floats | None = None) -> DispatchRents:
        """The candidates' rents in a year, with this awarded plant, and free firm MW by zone."""
        dispatcher = self._dispatcher(year, awarded_mw, firm_mw)
        return DispatchRents(dispatcher, self.plan.candidate_names, self.plan.monte_carlo_years)

    def foresee(self, year: int, awarded_mw: Mapping[str, float], units: Mapping[str, int]) -> Expected:
        """What investors' own Monte Carlo years give for a fleet."""
        draws = np.arange(self.plan.monte_carlo_years)
        return self._expected(self._dispatcher(year, awarded_mw), units, draws)[0]

    def happen(self, year: int, awarded_mw: Mapping[str, float], units: Mapping[str, int]) -> MarketYear:
        """Dispatch fresh Monte Carlo years, settle the first of them, and carry the cap on."""
        dispatcher = self._dispatcher(year, awarded_mw)
        system, draws = dispatcher.system, self._fresh_draws(year, dispatcher.system.climates)
        expected, run = self._expected(dispatcher, units, draws)
        drawn = int(draws[0])
        results = dispatcher.run([drawn], in_market=units, hourly_years=[drawn])
        hourly, figures = results.hourly[drawn], results.yearly
        prices = _CappedPrices(system, hourly, self.plan.price_cap, self.cap_level)
        zones, sold_mw = [each.zone for each in system.resources], _sold_mw(system, hourly, drawn)
        sold_mwh, own_resources = sold_mw.sum(axis=1), self.plan.system_in(year).resources
        happened = MarketYear(
            year=year,
            resource_names=system.resource_names,
            price_cap_per_mwh=float(self.plan.price_cap.levels[self.cap_level]),
            cap_rises=int(run.earnings.cap_rises[0, self.cap_level]),
            expected=expected,
            figures=figures,
            capacity_mw=np.array([each.capacity_mw * units.get(each.name, each.count) for each in own_resources]),
            yield_mwh_per_mw={each.name: _yield_mwh_per_mw(each, [drawn]) for each in _renewables(system)},
            capture_price_per_mwh=ratio(prices.value_of(sold_mw, zones), sold_mwh),
            revenue=prices.value_of(hourly.output_mw, zones),
            variable_cost=figures.generation_mwh[0] * [each.variable_cost_per_mwh for each in system.resources],
            mean_price_per_mwh=prices.value_of(np.ones_like(hourly.load_mw), system.zone_names) / system.hours,
            energy_payment=float(prices.value_of(hourly.load_mw - hourly.unserved_mw, system.zone_names).sum()),
            congestion_rent=float(
                prices.value_of(hourly.flow_mw, [link.to_zone for link in system.links]).sum()
                - prices.value_of(hourly.flow_mw, [link.from_zone for link in system.links]).sum()
            ),
        )
        self.cap_level += happened.cap_rises
        return happened

    def _fresh_draws(self, year: int, climates: int) -> Integers:
        """Monte Carlo years that no other calendar year has, starting with a climate drawn at random."""
        count = self.plan.monte_carlo_years
        block = (count // climates + 2) * climates
        climate = int(stream(self._seed, "climate", year).integers(climates))
        return block * (1 + year - self.plan.years[0]) + climate + np.arange(count)

    def _dispatcher(self, year: int, awarded_mw: Mapping[str, float], firm_mw: Floats | None = None) -> Dispatcher:
        system = self.plan.system_in(year)
        resources: list[Resource] = [
            replace(each, capacity_mw=each.capacity_mw + awarded_mw[each.name]) if each.name in awarded_mw else each
            for each in system.resources
        ]
        if firm_mw is not None:
            # No name of a user's holds a line break.
            resources += [
                Unit(name=f"firm\n{zone}", zone=zone, capacity_mw=float(size_mw), marginal_cost_per_mwh=0.0)
                for zone, size_mw in zip(system.zone_names, firm_mw, strict=True)
            ]
        system = replace(system, resources=tuple(resources))
        return Dispatcher(system, self._seed, self.plan.engine, self._jobs, self.tally)

    def _expected(
        self, dispatcher: Dispatcher, units: Mapping[str, int], draws: Integers
    ) -> tuple[Expected, MarketRun]:
        renewables, candidates = _renewables(dispatcher.system), self.plan.candidate_names
        source = DispatchRents(dispatcher, [*candidates, *(each.name for each in renewables)], len(draws))
        run = run_market(source, self.plan.price_cap, units, draws)
        # The same request as the source's, so the dispatcher has the years at hand.
        dear_from = self.plan.price_cap.dear_from(dispatcher.system.price_cap_per_mwh)
        yearly = dispatcher.run(draws, in_market=units, watch=run.earnings.names, dear_from_per_mwh=dear_from).yearly
        rents = {name: float(run.earnings.rents_of(name)[:, self.cap_level].mean()) for name in run.earnings.names}
        capture_prices = {
            each.name: float(ratio(rents[each.name] * KW_PER_MW, _yield_mwh_per_mw(each, draws.tolist())))
            for each in renewables
        }
        expected = Expected(
            capture_price_per_mwh=capture_prices,
            rent_per_kw={name: rents[name] for name in candidates},
            lole_hours=float(yearly.any_short_hours.mean()),
            zone_lole_hours=yearly.short_hours.mean(axis=0),
            zone_eens_mwh=yearly.unserved_mwh.mean(axis=0),
        )
        return expected, run


class _CappedPrices:
    """One year's hourly prices, corrected from the dispatch's cap to the one in force."""

    def __init__(self, system: System, hourly: HourlyResults, price_cap: PriceCap, level: int) -> None:
        self._system, self._price, self._price_cap, self._level = system, hourly.price_per_mwh, price_cap, level
        self._dear = hours_from(self._price, price_cap.dear_from(system.price_cap_per_mwh))

    def value_of(self, power_mw: Floats, zones: Sequence[str]) -> Floats:
        """The sum over the hours of power x price, for each row of `power_mw` in its zone."""
        zone_of = np.array([self._system.zone_names.index(zone) for zone in zones], dtype=np.int64)
        in_dear_hours = power_mw[:, self._dear].T
        dear = DearHours.of_one_year(self._dear, self._price, in_dear_hours, in_dear_hours)
        walk = self._price_cap.walk(dear, 1, zone_of, self._system.price_cap_per_mwh)
        uncorrected: Floats = np.einsum("rh,rh->r", power_mw, self._price[zone_of])
        return np.asarray(uncorrected + walk.correction_per_mw[0, self._level])


def _renewables(system: System) -> list[Renewable]:
    return [each for each in system.resources if isinstance(each, Renewable)]


def _yield_mwh_per_mw(renewable: Renewable, draws: Sequence[int]) -> float:
    return float(np.mean([in_year(renewable.capacity_factor, draw).sum() for draw in draws]))


def _sold_mw(system: System, hourly: HourlyResults, drawn: int) -> Floats:
    """The hourly weights of each resource's capture price. A renewable has one even while none of it stands."""
    weights = np.maximum(hourly.output_mw, 0.0)
    for index, resource in enumerate(system.resources):
        if isinstance(resource, Renewable):
            weights[index] = in_year(resource.capacity_factor, drawn)
    return weights
