"""The summary, tables and warnings of a finished viability model."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from agents.capacity import CapacityAgent
from simulator.models.viability.model import Iteration, ViabilityModel
from simulator.studies.contract import Findings
from simulator.studies.viability.verdicts import PERCENTILES, basis_of, closing_check, verdict

Figures = dict[str, Any]

_AMISS = {
    "not_viable_in_market": "In the market but not viable",
    "viable_outside": "Viable but not all in the market",
    "held_back_by_max_units": "Held back by max_units, though still viable",
}


class Assessment:
    """Reads a model that has stopped. `dated` says whether its target years are calendar years."""

    def __init__(self, model: ViabilityModel, *, dated: bool, looped: bool) -> None:
        self.model, self.fleet, self.dated, self.looped = model, model.fleet, dated, looped
        self.verdicts = {agent: verdict(model, agent) for agent in self.fleet if self.fleet.deciding(agent) is agent}
        self.amiss = closing_check(model, self.verdicts)

    def findings(self, zones: Mapping[int, Mapping[str, Figures]]) -> Findings:
        """All results, given each target year's figures by zone."""
        by_year = {year: {"candidates": self._candidates(year), "zones": zones[year]} for year in zones}
        summary: Figures = {}
        if self.looped:
            summary |= {"converged": self.model.converged, "iterations": len(self.model.iterations)}
        summary |= {"candidates": self._at_last_review(by_year), "zones": zones[max(zones)]}
        if self.dated:
            summary["target_years"] = by_year
        if self.looped:
            summary["swings"] = list(self._swings())
        listed = {key: [self._units_of(agent) for agent in agents] for key, agents in self.amiss.items()}
        summary["closing_check"] = {"passed": not any(listed.values()), **listed}
        summary["simulated_years"] = sum(market.simulated_years for market in self.model.markets.values())
        return Findings(summary, self._tables(zones), list(self._warnings()))

    def _candidates(self, year: int) -> dict[str, Figures]:
        """A candidate's verdict is that of its newest vintage, so new plant is judged with its CAPEX."""
        candidates = {}
        for candidate in self.fleet.candidates:
            agents = self.fleet.agents_of(candidate.plant.name, year)
            candidates[candidate.plant.name] = {
                "status": candidate.status,
                "in_market_mw": float(sum(agent.in_market_mw for agent in agents)),
                **({"newest_vintage_mw": agents[-1].in_market_mw} if agents and self.dated else {}),
                **(self.verdicts[self.fleet.deciding(agents[-1])].figures if agents else {}),
            }
        return candidates

    def _at_last_review(self, by_year: Mapping[int, Figures]) -> dict[str, Figures]:
        return {
            name: {**self._when(year), **figures}
            for year in sorted(by_year)
            for name, figures in by_year[year]["candidates"].items()
            if "viable" in figures and self.fleet.agents_of(name, year)[-1] in self.verdicts
        }

    def _when(self, target_year: int) -> Figures:
        return {"target_year": target_year} if self.dated else {}

    def _who(self, agent: CapacityAgent) -> Figures:
        place = self.fleet.places[agent]
        vintage = {"vintage": place.vintage} if self.dated else {}
        return {"candidate": agent.plant.name, **self._when(place.target_year), **vintage}

    def _units_of(self, agent: CapacityAgent) -> Figures:
        return {**self._who(agent), "in_market_mw": agent.in_market_mw}

    def _named(self, agents: list[CapacityAgent]) -> str:
        years = (f" in {self.fleet.places[agent].target_year}" if self.dated else "" for agent in agents)
        return ", ".join(dict.fromkeys(agent.plant.name + year for agent, year in zip(agents, years, strict=True)))

    def _swings(self) -> Iterator[Figures]:
        for index, agent in enumerate(self.fleet):
            if (judged := self.verdicts.get(agent)) and judged.swing:
                states = {"kept": self.model.iterations[-1], "other": judged.swing}
                yield self._who(agent) | {
                    side: {
                        "in_market_mw": step.fleet[index] * agent.plant.unit_mw,
                        "average_irr": step.appraisals[agent].average_irr,
                    }
                    for side, step in states.items()
                }

    def _tables(self, zones: Mapping[int, Mapping[str, Figures]]) -> dict[str, pd.DataFrame]:
        verdicts = [self._units_of(agent) | judged.figures for agent, judged in self.verdicts.items()]
        by_zone = [{"zone": zone, **self._when(year), **row} for year in zones for zone, row in zones[year].items()]
        tables = {"verdicts": pd.DataFrame(verdicts), "zones": pd.DataFrame(by_zone)}
        spreads = [
            pd.DataFrame(self._who(agent) | {"percentile": PERCENTILES, "irr": judged.irr_percentiles})
            for agent, judged in self.verdicts.items()
            if judged.irr_percentiles is not None
        ]
        if spreads:
            tables["irr_distribution"] = pd.concat(spreads, ignore_index=True)
        if self.looped:
            steps = list(enumerate(self.model.iterations, start=1))
            tables["iterations"] = pd.DataFrame(row for number, step in steps for row in self._states(number, step))
            tables["moves"] = self._moves(steps)
        return tables

    def _states(self, number: int, step: Iteration) -> Iterator[Figures]:
        units = dict(zip(self.fleet, step.fleet, strict=True))
        for year in self.model.markets:
            for candidate in self.fleet.candidates:
                plant = candidate.plant
                if agents := self.fleet.agents_of(plant.name, year):
                    yield {
                        "iteration": number,
                        "full_run": step.full_run,
                        "candidate": plant.name,
                        **self._when(year),
                        "in_market_mw": plant.unit_mw * sum(units[agent] for agent in agents),
                        "average_irr": step.appraisals[agents[-1]].average_irr,
                        "hurdle_rate": plant.hurdle_rate,
                    }

    def _moves(self, steps: list[tuple[int, Iteration]]) -> pd.DataFrame:
        def row(number: int, step: Iteration, agent: CapacityAgent, units: int) -> Figures:
            appraisal = step.appraisals[agent]
            return {
                "iteration": number,
                "full_run": step.full_run,
                **self._who(agent),
                "move": "enters" if units > 0 else "leaves",
                "moved_mw": units * agent.plant.unit_mw,
                "average_irr": appraisal.average_irr,
                "next_unit_irr": appraisal.next_unit_irr,
                "hurdle_rate": agent.plant.hurdle_rate,
                "surplus_per_kw_year": appraisal.surplus_per_kw_year,
                **basis_of(appraisal),
            }

        # A specimen gives the columns even where nothing moved.
        columns = list(row(*steps[0], next(iter(self.fleet)), 0))
        rows = [row(number, step, move.who, move.units) for number, step in steps for move in step.moves]
        return pd.DataFrame(rows, columns=columns)

    def _warnings(self) -> Iterator[str]:
        if self.looped and not self.model.converged:
            yield (
                f"The loop did not settle in {len(self.model.iterations)} iterations. The figures are those of its last"
                " fleet, which is no equilibrium. Raise loop.max_iterations, or use larger units."
            )
        for key, agents in self.amiss.items():
            if agents and self.looped:
                yield f"{_AMISS[key]}: {self._named(agents)}."
        if free := [agent for agent in self.verdicts if agent.appraisal.average_irr is None]:
            yield f"No outlay, so no IRR: {self._named(free)}. Such capacity is viable unless its rent is negative."
        if any(target.earnings.independent_groups == 1 for target in self.model.outlook.target_years):
            yield "One simulated year gives no standard errors, and hides the risk that other years would show."
