"""The summary of a dispatch study: yearly means for the system, each zone, resource and link."""

from typing import Any

from market.dispatch.compiled import Floats
from market.dispatch.results import DispatchResults
from market.dispatch.system import System
from market.units import KW_PER_MW
from simulator.studies.dispatch.resources import RenewableSettings, ResourceSettings, UnitSettings
from simulator.studies.dispatch.sampling_error import yearly_mean
from simulator.studies.dispatch.system import SystemSettings


def summarise(settings: SystemSettings, system: System, results: DispatchResults) -> dict[str, Any]:
    """Every Monte Carlo figure is a mean for one year, beside its standard error."""
    yearly = results.yearly
    totals = {
        "lole_hours": yearly.any_short_hours,
        "eens_mwh": yearly.unserved_mwh.sum(axis=1),
        "at_cap_hours": yearly.any_hours_at_cap,
        "system_cost": yearly.system_cost,
        "consumer_payment": yearly.consumer_payment.sum(axis=1),
        "congestion_rent": yearly.congestion_rent.sum(axis=1),
        "curtailment_mwh": yearly.curtailment_mwh.sum(axis=1),
        "spill_mwh": yearly.spill_mwh.sum(axis=1),
        "emissions_t": yearly.emissions_t.sum(axis=1),
    }
    return {
        "monte_carlo_years": len(results.years),
        "climate_years": system.climates,
        "span_hours": system.hours,
        **_means(totals, system),
        "zones": _zones(system, results),
        "units": _resources(settings, system, results),
        "links": _links(settings, system, results),
    }


def _means(figures: dict[str, Floats], system: System) -> dict[str, Any]:
    return {
        name: value for key, values in figures.items() for name, value in yearly_mean(values, system).named(key).items()
    }


def _column(figures: dict[str, Floats], index: int) -> dict[str, Floats]:
    return {key: values[:, index] for key, values in figures.items()}


def _zones(system: System, results: DispatchResults) -> dict[str, Any]:
    yearly = results.yearly
    figures = {
        "lole_hours": yearly.short_hours,
        "eens_mwh": yearly.unserved_mwh,
        "at_cap_hours": yearly.hours_at_cap,
        "mean_price_per_mwh": yearly.mean_price_per_mwh,
        "load_mwh": yearly.load_mwh,
        "consumer_payment": yearly.consumer_payment,
        "curtailment_mwh": yearly.curtailment_mwh,
        "spill_mwh": yearly.spill_mwh,
        "emissions_t": yearly.emissions_t,
    }
    return {name: _means(_column(figures, index), system) for index, name in enumerate(system.zone_names)}


def _resources(settings: SystemSettings, system: System, results: DispatchResults) -> dict[str, Any]:
    yearly, entries = results.yearly, {}
    for index, (key, resource) in enumerate(settings.resources()):
        entry: dict[str, Any] = {"zone": resource.zone, "type": key[0], "technology": technology_of(resource)}
        figures = {"generation_mwh": yearly.generation_mwh, "revenue": yearly.revenue, "rent": yearly.rent}
        if key[0] == "storage":
            figures["charging_mwh"] = yearly.charging_mwh
        elif key[0] == "renewables":
            figures["curtailment_mwh"] = yearly.curtailed_mwh
        elif key[0] != "hydro":
            entry["marginal_cost_per_mwh"] = system.resources[index].variable_cost_per_mwh
        own = _column(figures, index)
        if not isinstance(resource, RenewableSettings) or resource.capacity_mw is not None:
            entry["installed_mw"] = float(results.installed_mw[index])
            if entry["installed_mw"]:
                own["rent_per_kw_year"] = own["rent"] / (entry["installed_mw"] * KW_PER_MW)
        entry |= _means(own, system)
        if key[0] != "storage" and entry["generation_mwh"] > 0:
            entry["capture_price_per_mwh"] = entry["revenue"] / entry["generation_mwh"]
        entries[resource.name] = entry
    return entries


def _links(settings: SystemSettings, system: System, results: DispatchResults) -> dict[str, Any]:
    keys = ("forward_mwh", "reverse_mwh", "congested_hours", "congestion_rent")
    figures = {key: getattr(results.yearly, key) for key in keys}
    return {link.name: _means(_column(figures, index), system) for index, link in enumerate(settings.links)}


def technology_of(resource: ResourceSettings) -> str:
    """The label that groups a resource: its technology, or else its fuel, or else its name."""
    return str(resource.technology or (isinstance(resource, UnitSettings) and resource.fuel) or resource.name)
