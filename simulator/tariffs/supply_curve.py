"""The supply curve: the tariff that each of many possible projects needs (toolbox manual, section 5).

A technology's projects are all combinations of its values of four cost drivers. Each driver has its own batch axis, so
that whatever depends on one driver alone is worked out once for each of its values.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from agents.dcf.discounting import discount_factors
from agents.dcf.timeline import Floats, each_year, floats, growth_index, in_year, year_numbers
from market.units import KW_PER_MW
from simulator.tariffs.financing import Financing, Taxes
from simulator.tariffs.plant import Plant
from simulator.tariffs.project import Project

DRIVERS = ("capex_per_kw", "capacity_factor", "fixed_om_per_kw_year", "fuel_cost_per_mwh")
# Yearly arrays of this many projects stay in the processor's cache.
_PROJECTS_AT_ONCE = 1280


@dataclass(frozen=True, kw_only=True)
class Technology:
    """A technology's potential, and the values of its four drivers. Costs are in the prices of the base year."""

    potential_mw: float
    capex_per_kw: Floats
    capacity_factor: Floats
    fixed_om_per_kw_year: Floats
    fuel_cost_per_mwh: Floats
    operating_years: int
    depreciation_years: int
    site_costs_per_kw: float = 0.0
    variable_om_per_mwh: float = 0.0
    efficiency: float = 1.0
    fuel_escalation: float = 0.0
    own_consumption: float = 0.0
    first_year_degradation: float = 0.0
    degradation: float = 0.0
    last_degradation_year: int
    construction_shares: Sequence[float] = (1.0,)


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What all projects share. `price_level` takes costs from the base year's prices to those of year 0."""

    financing: Financing
    taxes: Taxes
    output_tax_per_mwh: float = 0.0
    inflation: float = 0.0
    price_level: float = 1.0


@dataclass(frozen=True)
class Projects:
    """Each project's first-year tariff and net output; the axes are the technology, then the four drivers."""

    tariff_per_mwh: Floats
    output_gwh: Floats


def solve_projects(technologies: Sequence[Technology], terms: Terms) -> Projects:
    """Return the tariff of every project; NaN where none meets the target. Each has an equal part of the potential."""
    each = int(np.prod([len(getattr(technologies[0], driver)) for driver in DRIVERS]))
    step = max(1, _PROJECTS_AT_ONCE // each)
    tariffs, outputs = [], []
    for start in range(0, len(technologies), step):
        group = technologies[start : start + step]
        project = _project_of_one_mw(group, terms)
        tariffs.append(project.required_tariff())
        gwh = project.paid_mwh[..., 1] * _column([one.potential_mw / each / 1000.0 for one in group])
        outputs.append(np.broadcast_to(gwh, tariffs[-1].shape))
    return Projects(np.concatenate(tariffs), np.concatenate(outputs))


def _column(values: ArrayLike) -> Floats:
    return floats(values).reshape(-1, 1, 1, 1, 1)


def _plant_of_one_mw(group: Sequence[Technology], terms: Terms) -> Plant:
    def figure(name: str) -> Floats:
        return _column([getattr(technology, name) for technology in group])

    def driver(name: str) -> Floats:
        shape = [len(group), *(-1 if other == name else 1 for other in DRIVERS)]
        return floats([getattr(technology, name) for technology in group]).reshape(shape)

    last_year = max(technology.operating_years for technology in group)
    years_aged = np.minimum(year_numbers(last_year) - 1.0, each_year(figure("last_degradation_year")))
    first_loss = 1.0 - each_year(figure("first_year_degradation")) * (years_aged >= 1.0)
    fuel = terms.price_level * driver("fuel_cost_per_mwh") / figure("efficiency")
    output_tax = terms.output_tax_per_mwh * (1.0 - figure("own_consumption"))
    return Plant(
        capacity_mw=1.0,
        capacity_factor=driver("capacity_factor"),
        ageing=first_loss * (1.0 - each_year(figure("degradation"))) ** np.maximum(years_aged - 1.0, 0.0),
        losses=figure("own_consumption"),
        operating_years=figure("operating_years"),
        depreciation_years=figure("depreciation_years"),
        capex=terms.price_level * KW_PER_MW * (driver("capex_per_kw") + figure("site_costs_per_kw")),
        cost_index=growth_index(terms.inflation, last_year, 1),
        fixed_om_per_year=terms.price_level * KW_PER_MW * driver("fixed_om_per_kw_year"),
        variable_om_per_mwh=terms.price_level * (figure("variable_om_per_mwh") + output_tax),
        fuel_per_mwh=each_year(fuel) * growth_index(figure("fuel_escalation"), last_year, 1),
    )


def _project_of_one_mw(group: Sequence[Technology], terms: Terms) -> Project:
    """Money spent before year 0 is carried to it: the loans' part at their interest, and the owners' at their target.

    The interest is added to the loans and depreciated. This leaves the owners' NPV at their target as it was.
    """
    plant, financing = _plant_of_one_mw(group, terms), terms.financing
    longest = max(len(technology.construction_shares) for technology in group)
    if longest == 1:
        return plant.financed(financing, terms.taxes, plant.cost_index)
    shares = floats(
        [[*one.construction_shares[::-1], *[0.0] * (longest - len(one.construction_shares))] for one in group]
    )

    def carried(rate: ArrayLike) -> Floats:
        return _column(shares @ (1.0 / discount_factors(rate, longest - 1)))

    own_share = 1.0 - sum(floats(loan.share) for loan in financing.loans)
    owed = [floats(loan.share) * carried(loan.interest_rate) for loan in financing.loans]
    booked = own_share + sum(owed)
    loans = tuple(replace(loan, share=part / booked) for loan, part in zip(financing.loans, owed, strict=True))
    project = replace(plant, capex=floats(plant.capex) * booked).financed(
        replace(financing, loans=loans), terms.taxes, plant.cost_index
    )
    owners_wait = floats(plant.capex) * own_share * (carried(financing.target_equity_irr) - 1.0)
    return replace(project, investment=project.investment + in_year(owners_wait, 0, plant.last_year))


def taken_for(target_gwh: float, output_gwh: Floats) -> Floats:
    """Return what a target takes of each project, cheapest first. The last one may be taken in part."""
    wanted = target_gwh - (np.cumsum(output_gwh) - output_gwh)
    # Rounding must not call on a dearer project, which would then set the tariff.
    return floats(np.where(wanted > 1e-12 * target_gwh, np.minimum(wanted, output_gwh), 0.0))
