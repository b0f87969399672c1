"""Figures that come from elsewhere: from a wind_yield or fuel_cost study, or from a preset."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, GetJsonSchemaHandler, ValidationInfo
from pydantic_core import CoreSchema

from simulator.errors import Fault, StudyError, describe, refuse, suggestion
from simulator.inputs.document import load_document
from simulator.inputs.fields import NonNegative, Share
from simulator.inputs.reading import reading
from simulator.inputs.settings import Settings
from simulator.inputs.validation import validate
from simulator.studies.fuel_cost.settings import FuelPrice
from simulator.studies.wind_yield.settings import WindSite
from simulator.tariffs.presets import BATTERIES, CURRENCY, GENERATORS, Preset

Tool = TypeVar("Tool", bound=Settings)

# Keys that give the same figure in different forms: a study's own takes the place of a preset's in any of them.
_FORMS = (
    {"fixed_om_per_kw_year", "fixed_om_share_of_capex"},
    {"capacity_factor", "full_load_hours", "generation_profile", "balancing"},
    {"real_fuel_escalation", "fuel_escalation", "fuel_increase_per_mwh_year"},
)
_ADDED_TO = {
    "capex_per_kw": "capex",
    "fixed_om_per_kw_year": "fixed_om_per_year",
    "fixed_om_share_of_capex": "fixed_om_per_year",
}


def _required_without_preset(schema: dict[str, Any]) -> None:
    supplied = {key for preset in (GENERATORS | BATTERIES).values() for key in preset.figures}
    either = [key for key in schema["required"] if key in supplied]
    schema["required"] = [key for key in schema["required"] if key not in supplied]
    schema.update({"if": {"required": ["preset"]}, "else": {"required": either}})
    for key in either:
        schema["properties"][key]["description"] += " Required, unless a preset gives it."


class PresetSettings(Settings):
    """A block that a preset can fill in. Editors are told that its figures may then be left out."""

    @classmethod
    def __get_pydantic_json_schema__(cls, core: CoreSchema, handler: GetJsonSchemaHandler, /) -> dict[str, Any]:
        schema = super().__get_pydantic_json_schema__(core, handler)
        _required_without_preset(handler.resolve_ref_schema(schema))
        return schema


class OtherStudy(Settings):
    """The study whose result stands here."""

    study: str
    """Its file, or an example's name."""


def _tool(value: Mapping[str, Any], tool: type[Tool], kind: str, info: ValidationInfo) -> Tool:
    """The tool's settings, from this block or from the study that it names."""
    context = reading(info)
    if "study" not in value:
        return tool.model_validate(value, context=context)
    OtherStudy.model_validate(value)
    document = load_document(value["study"], context.files, context.folder)
    if document.data.get("kind") != kind:
        wrong = f"the kind of that study is {describe(document.data.get('kind'))}"
        raise StudyError(Fault(("study",), wrong, f"Name a {kind} study"))
    checked = validate(document, context.files)
    for warning in checked.warnings:
        context.warn(warning)
    assert isinstance(checked.study, tool)
    return checked.study


def _capacity_factor(value: object, info: ValidationInfo) -> object:
    if not isinstance(value, Mapping):
        return value
    site = _tool(value, WindSite, "wind_yield", info)
    for gap in () if "study" in value else site.gaps():
        reading(info).warn(f"In the power curve behind capacity_factor, {gap.message}. {gap.mend}.")
    return min(site.capacity_factor(), 1.0)


def _fuel_cost(value: object, info: ValidationInfo) -> object:
    if not isinstance(value, Mapping):
        return value
    price = _tool(value, FuelPrice, "fuel_cost", info)
    theirs, ours = getattr(price, "currency", None), reading(info).currency.strip()
    if theirs and theirs.upper() != ours.upper():
        wrong = f"that study's price is in {theirs}, and this study is in {ours}"
        raise StudyError(Fault(("study",), wrong, "Give both studies the same currency"))
    return price.cost_per("MWh")


_Running = Annotated[Share, Field(ge=1e-6)]
CapacityFactor = Annotated[
    _Running, BeforeValidator(_capacity_factor, json_schema_input_type=_Running | OtherStudy | WindSite)
]
FuelCost = Annotated[
    NonNegative, BeforeValidator(_fuel_cost, json_schema_input_type=NonNegative | OtherStudy | FuelPrice)
]


def named_preset(block: object, presets: Mapping[str, Preset]) -> Preset | None:
    """The preset that a block names."""
    if not isinstance(block, Mapping):
        return None
    name = block.get("preset")
    if name is None and block.get("preset_cost") is not None:
        raise StudyError(Fault(("preset_cost",), "there is no preset", "Add preset, or remove preset_cost"))
    if name is not None and not (isinstance(name, str) and name in presets):
        raise StudyError(Fault(("preset",), f"{describe(name)} is not a preset here", suggestion(str(name), presets)))
    return None if name is None else presets[name]


def filled_in(block: Mapping[str, Any], figures: Mapping[str, Any], info: ValidationInfo) -> dict[str, Any]:
    """The block with each of a preset's figures that it does not give itself."""
    given = {key for key, value in block.items() if value is not None and value is not False}
    given = given.union(*(forms for forms in _FORMS if forms & given))
    taken = {key: value for key, value in figures.items() if key not in given}
    currency = reading(info).currency.strip()
    money = [key for key in taken if "_per_" in key and not key.startswith("emissions")]
    if money and currency.upper() not in (CURRENCY, "$", "US$"):
        wrong = f"the preset's costs are in {CURRENCY}, and the study is in {currency}"
        raise refuse(wrong, f"Write currency: {CURRENCY}, or give your own {', '.join(money)}")
    for key, total in _ADDED_TO.items():
        if key in taken and total in given:
            reading(info).warn(
                f"The {key} of the preset {block['preset']} is added to your {total}. "
                f"Write {key}: 0 if yours is the whole cost, or the preset's figure if it is not."
            )
    return {**block, **taken}


def with_preset(block: Any, presets: Mapping[str, Preset], settings: type[Settings], info: ValidationInfo) -> Any:
    """The block with its preset's figures, at its `preset_cost`, for the keys that `settings` has."""
    preset = named_preset(block, presets)
    if preset is None:
        return block
    level = block.get("preset_cost") or "medium"
    figures = preset.at("low" if level == "low" else "high" if level == "high" else "medium")
    known = {key: value for key, value in figures.items() if key in settings.model_fields}
    return {**filled_in(block, known, info), "preset_cost": level}
