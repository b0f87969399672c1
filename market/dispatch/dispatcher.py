"""The one entry to the dispatch: prepare a system once, then run any years of any fleet."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from market.dispatch.accounts import Accounts, hourly_results
from market.dispatch.compiled import Floats
from market.dispatch.engines import EngineName, make_engine
from market.dispatch.fleet import Fleet
from market.dispatch.maintenance import plan_maintenance
from market.dispatch.operation import Operation, Operator
from market.dispatch.outages import Outages
from market.dispatch.price_takers import PriceTakers
from market.dispatch.results import DearHours, DispatchResults, HourlyResults, YearlyFigures, hours_from
from market.dispatch.system import System

YearObserver = Callable[[int, Floats, Floats], None]
"""Gets a year's number, and its prices and unserved MW as zones x hours, to read but not keep."""

_REMEMBERED_RUNS = 16


@dataclass(frozen=True)
class _Request:
    """All that a year's figures depend on, apart from the year."""

    counts: tuple[int, ...]
    extra_firm_mw: tuple[tuple[str, float], ...]
    watched: tuple[int, ...]
    dear_from_per_mwh: float | None


@dataclass
class _Run:
    request: _Request
    years: list[int]
    figures: YearlyFigures
    dear_hours: dict[int, DearHours] = field(default_factory=dict)
    hourly: dict[int, HourlyResults] = field(default_factory=dict)


@dataclass
class Tally:
    """What a study must tell its user of all its runs. Several dispatchers may share one."""

    unproved_weeks: int = 0


class Dispatcher:
    """Dispatches a system. A year's results depend on neither `jobs` nor the other years run."""

    def __init__(
        self, system: System, seed: int = 0, engine: EngineName = "fast", jobs: int = 1, tally: Tally | None = None
    ) -> None:
        """Place maintenance for every unit that may ever be in the market."""
        self.system, self.seed, self.engine, self.jobs = system, seed, engine, jobs
        self.maintenance = plan_maintenance(system)
        self.tally = tally or Tally()
        self.years_solved = 0
        """The years dispatched so far, leaving out those reused from an earlier run."""
        self._index = {name: index for index, name in enumerate(system.resource_names)}
        self._earlier: OrderedDict[int, _Run] = OrderedDict()

    def run(
        self,
        years: Iterable[int],
        *,
        in_market: Mapping[str, int] | None = None,
        extra_firm_mw: Mapping[str, float] | None = None,
        watch: Sequence[str] = (),
        dear_from_per_mwh: float | None = None,
        hourly_years: Collection[int] = (),
        each_year: YearObserver | None = None,
    ) -> DispatchResults:
        """Dispatch Monte Carlo years, numbered from 0. Years that a recent run solved are reused.

        Args:
            years: The years to run, in the order of the results.
            in_market: Units in the market by resource, where that differs from its `count`.
            extra_firm_mw: Free capacity that never fails, by zone.
            watch: Resources whose next unit is valued as a price taker, and whose output is
                given in the dear hours.
            dear_from_per_mwh: Keep the hours in which any zone's price is at least this.
            hourly_years: Years, among those run, to keep in full.
            each_year: Called after each year, by one thread at a time and in no fixed order.
        """
        request = _Request(
            self._counts(in_market or {}),
            tuple(sorted((extra_firm_mw or {}).items())),
            tuple(self._index[name] for name in watch),
            dear_from_per_mwh,
        )
        run = self._start(request, [int(year) for year in years])
        reused = set() if each_year else self._reuse(run, hourly_years)
        if rows := [row for row in range(len(run.years)) if row not in reused]:
            self._solve(run, rows, hourly_years, each_year)
        self._remember(run)
        return self._results(run)

    def fleet(self, in_market: Mapping[str, int]) -> Fleet:
        """Lay out the system with these units in the market."""
        return Fleet(self.system, self._counts(in_market), {})

    def _counts(self, in_market: Mapping[str, int]) -> tuple[int, ...]:
        counts = [resource.count for resource in self.system.resources]
        for name, count in in_market.items():
            most = self.system.resources[self._index[name]].most_units
            if not 0 <= count <= most:
                raise ValueError(f"{name} can have 0 to {most} units in the market, not {count}.")
            counts[self._index[name]] = int(count)
        return tuple(counts)

    def _start(self, request: _Request, years: list[int]) -> _Run:
        if not years or min(years) < 0:
            raise ValueError("Give at least one year, numbered from 0.")
        figures = YearlyFigures.zeros(
            len(years),
            zone=len(self.system.zones),
            resource=len(self.system.resources),
            link=len(self.system.links),
            watched=len(request.watched),
        )
        return _Run(request, years, figures)

    def _reuse(self, run: _Run, hourly_years: Collection[int]) -> set[int]:
        """Copy what earlier runs of the same fleet solved, and return those rows."""
        reused: set[int] = set()
        for earlier in self._earlier.values():
            if earlier.request == run.request:
                known = {year: row for row, year in enumerate(earlier.years) if year not in hourly_years}
                rows = [row for row, year in enumerate(run.years) if year in known]
                run.figures.copy_rows(rows, earlier.figures, [known[run.years[row]] for row in rows])
                run.dear_hours |= earlier.dear_hours
                reused.update(rows)
        return reused

    def _remember(self, run: _Run) -> None:
        for figure in vars(run.figures).values():
            figure.flags.writeable = False
        key = hash((run.request, *run.years))
        self._earlier[key] = _Run(run.request, run.years, run.figures, run.dear_hours)
        self._earlier.move_to_end(key)
        if len(self._earlier) > _REMEMBERED_RUNS:
            self._earlier.popitem(last=False)

    def _solve(self, run: _Run, rows: list[int], hourly_years: Collection[int], each_year: YearObserver | None) -> None:
        request, hours = run.request, self.system.hours
        fleet = Fleet(self.system, request.counts, dict(request.extra_firm_mw))
        units = [(index, each, range(request.counts[index])) for index, each in fleet.dispatchable]
        outages = Outages(units, self.maintenance, self.seed, hours)
        watched = [self.system.resources[index] for index in request.watched]
        next_units = [request.counts[index] for index in request.watched]
        takers = PriceTakers(watched, self.system.zone_names, self.seed, hours, next_units, self.maintenance)
        accounts, lock = Accounts(fleet, run.figures), threading.Lock()

        def start_worker() -> Callable[[int], None]:
            operator = Operator(fleet, outages, make_engine(self.engine, fleet))

            def solve_row(row: int) -> None:
                year = run.years[row]
                operation = operator.operate(year)
                accounts.enter(row, operation)
                _watch(run, row, operation, takers)
                if year in hourly_years:
                    run.hourly[year] = hourly_results(operation)
                if each_year:
                    with lock:
                        each_year(year, operation.price_per_mwh, operation.unserved_mw)

            return solve_row

        _share_out(rows, start_worker, self.jobs)
        self.years_solved += len(rows)
        self.tally.unproved_weeks += int(run.figures.unproved_weeks[rows].sum())

    def _results(self, run: _Run) -> DispatchResults:
        capacities = np.array([resource.capacity_mw for resource in self.system.resources], float)
        dear_hours = None
        if run.request.dear_from_per_mwh is not None:
            dear_hours = DearHours.joined([run.dear_hours[year] for year in run.years])
        return DispatchResults(
            years=np.array(run.years),
            installed_mw=capacities * run.request.counts,
            yearly=run.figures,
            dear_hours=dear_hours,
            hourly=dict(sorted(run.hourly.items())),
        )


def _watch(run: _Run, row: int, operation: Operation, takers: PriceTakers) -> None:
    """Value the next unit of each watched resource, and keep the year's dear hours."""
    request, prices, figures = run.request, operation.price_per_mwh, run.figures
    threshold = request.dear_from_per_mwh
    hours = np.arange(0) if threshold is None else hours_from(prices, threshold)
    inside, outside = np.zeros((2, len(hours), len(request.watched)))
    if request.watched:
        takings = takers.take(prices, operation.year, hours)
        figures.next_generation_mwh_per_mw[row], figures.next_rent_per_mw[row], outside[:] = takings
    for column, index in enumerate(request.watched):
        installed = request.counts[index] * operation.fleet.system.resources[index].capacity_mw
        if len(hours) and installed:
            inside[:, column] = operation.output_mw(index, hours) / installed
    if threshold is not None:
        run.dear_hours[operation.year] = DearHours.of_one_year(hours, prices, inside, outside)


def _share_out(rows: list[int], start_worker: Callable[[], Callable[[int], None]], jobs: int) -> None:
    """Let threads take rows until none is left. An error or Ctrl-C stops them after their row."""
    waiting, stopped = iter(rows), threading.Event()

    def work() -> None:
        try:
            solve_row = start_worker()
            while not stopped.is_set() and (row := next(waiting, None)) is not None:
                solve_row(row)
        except BaseException:
            stopped.set()
            raise

    helpers = min(jobs, len(rows)) - 1
    with ThreadPoolExecutor(max(helpers, 1)) as pool:
        working = [pool.submit(work) for _ in range(helpers)]
        work()
        for helper in working:
            helper.result()
