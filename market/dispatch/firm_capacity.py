"""How many hours stay short when capacity that never fails is added to a fleet."""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from market.dispatch.compiled import Floats, Integers
from market.dispatch.dispatcher import Dispatcher


def short_hours_with_firm_mw(
    dispatcher: Dispatcher, in_market: Mapping[str, int], years: Integers
) -> Callable[[Floats], Floats]:
    """Give a function from extra firm MW by zone to each zone's short hours, summed over `years`."""
    if not len(years):
        return np.zeros_like
    fleet = dispatcher.fleet(in_market)
    if fleet.follows_merit_order:
        return _ByDepth(dispatcher, in_market, years, fleet.tolerance_mw)
    return _ByDispatch(dispatcher, in_market, years)


class _ByDepth:
    """Where every hour of every zone stands alone, it stays short if it lacked more than is added."""

    def __init__(
        self, dispatcher: Dispatcher, in_market: Mapping[str, int], years: Integers, tolerance_mw: float
    ) -> None:
        self._dispatcher, self._in_market, self._years = dispatcher, in_market, years
        self._tolerance_mw = tolerance_mw

    def __call__(self, firm_mw: Floats) -> Floats:
        covered_mw = firm_mw + self._tolerance_mw
        by_zone = zip(self._depths_mw, covered_mw, strict=True)
        return np.array([np.count_nonzero(depths > covered) for depths, covered in by_zone], dtype=float)

    @cached_property
    def _depths_mw(self) -> list[Floats]:
        by_year: list[list[Floats]] = []

        def keep(_year: int, _price: Floats, unserved_mw: Floats) -> None:
            by_year.append([hourly[hourly > 0] for hourly in unserved_mw])

        self._dispatcher.run(self._years, in_market=self._in_market, each_year=keep)
        return [np.concatenate(zone) for zone in zip(*by_year, strict=True)]


class _ByDispatch:
    """Stores and links pass added capacity on, so each trial is dispatched."""

    def __init__(self, dispatcher: Dispatcher, in_market: Mapping[str, int], years: Integers) -> None:
        self._dispatcher, self._in_market = dispatcher, in_market
        self._tried = [(np.zeros(len(dispatcher.system.zones)), years)]

    def __call__(self, firm_mw: Floats) -> Floats:
        # More capacity cannot make a year short, so only years that were short with less need running again.
        years = min((short_years for less, short_years in self._tried if (less <= firm_mw).all()), key=len)
        if not len(years):
            return np.zeros_like(firm_mw)
        firm = dict(zip(self._dispatcher.system.zone_names, firm_mw.tolist(), strict=True))
        short = self._dispatcher.run(years, in_market=self._in_market, extra_firm_mw=firm).yearly.short_hours
        self._tried.append((firm_mw.copy(), years[short.any(axis=1)]))
        return np.asarray(short.sum(axis=0))
