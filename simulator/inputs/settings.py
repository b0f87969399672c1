"""The base classes of all settings: frozen, and strict about keys."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from typing import Any, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    GetJsonSchemaHandler,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import CoreSchema, InitErrorDetails

from simulator.errors import Fault, StudyError, describe, quoted, refuse, suggestion
from simulator.inputs.complaints import faults_in, file_errors_in
from simulator.inputs.key_descriptions import key_descriptions

_valid_values: ContextVar[list[dict[str, Any]]] = ContextVar("valid_values")


class Settings(BaseModel):
    """A block of a study file."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        serialize_by_alias=True,
        defer_build=True,
    )

    def faults(self) -> Iterator[Fault]:
        """What is wrong across this block's keys."""
        return iter(())

    @classmethod
    def __get_pydantic_json_schema__(cls, core: CoreSchema, handler: GetJsonSchemaHandler, /) -> dict[str, Any]:
        schema = handler(core)
        keys = handler.resolve_ref_schema(schema)["properties"]
        for name, text in key_descriptions(cls).items():
            if field := cls.model_fields.get(name):
                keys[field.alias or name].setdefault("description", text)
        return schema

    @model_validator(mode="wrap")
    @classmethod
    def _check_block(cls, raw: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(raw, Mapping | BaseModel):
            keys = ", ".join(list(keys_of(cls))[:8]) + (", ..." if len(keys_of(cls)) > 8 else "")
            raise refuse(
                f"{describe(raw)} does not fit here", f"Write a block, as {{key: value}}, with keys from: {keys}"
            )
        unknown: list[Fault] = []
        if isinstance(raw, Mapping) and not keys_of(cls).keys() >= raw.keys():
            raw, unknown = _without_unknown_keys(raw, list(keys_of(cls)))
        valid: list[dict[str, Any]] = []
        outer = _valid_values.set(valid)
        try:
            block: Self = validate_with(handler, raw, unknown)
        except (ValidationError, StudyError) as error:
            if not valid:
                raise
            raise _joined(error, _faults_among(cls, valid[0], raw, unknown)) from None
        finally:
            _valid_values.reset(outer)
        if faults := list(block.faults()):
            raise StudyError(*faults)
        return block

    @field_validator("*")
    @classmethod
    def _keep_valid_values(cls, value: object, info: ValidationInfo) -> object:
        """Hold on to the dict that pydantic fills, which it throws away if any key of the block is wrong."""
        if not (valid := _valid_values.get()):
            valid.append(info.data)
        return value


class Study(Settings):
    """The keys that every kind of study has."""

    kind: str
    """The kind of study."""
    title: str | None = None
    """The report's title."""
    currency: str = "EUR"
    """The label for all money in the study. Nothing is converted."""

    def doubts(self) -> Iterator[Fault]:
        """What is legal but probably not meant. Each becomes a warning."""
        return iter(())

    @field_validator("title", "currency", mode="before")
    @classmethod
    def _one_line(cls, value: object) -> object:
        if isinstance(value, str) and re.search("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff]", value):
            raise refuse("the text holds a control character", "Remove that character")
        return " ".join(value.split()) if isinstance(value, str) else getattr(value, "typed", value)


@cache
def keys_of(settings: type[Settings]) -> dict[str, None]:
    """A block's keys as a study writes them, in order."""
    return dict.fromkeys(field.alias or name for name, field in settings.model_fields.items())


def _without_unknown_keys(raw: Mapping[Any, Any], known: list[str]) -> tuple[dict[str, Any], list[Fault]]:
    kept = {key: value for key, value in raw.items() if key in known}
    faults: list[Fault] = []
    for key in [key for key in raw if key not in known][:100]:
        if str(key).strip("%").isdigit() and raw[key] is None:
            mend = "Between braces a comma ends a value: write decimals with a point, and no thousands mark"
        else:
            mend = suggestion(str(key), known)
        faults.append(Fault((str(key),), f"{quoted(key)} is not a key here", mend))
    return kept, faults


def validate_with(handler: Callable[[Any], Any], raw: object, faults: Sequence[Fault]) -> Any:
    """Run a wrapped validator, and report its errors together with `faults` that were found beforehand."""
    if not faults:
        return handler(raw)
    try:
        handler(raw)
    except ValidationError as error:
        # A misspelt key is one mistake: its right spelling is not also reported as missing.
        others = [fault for fault in faults_in(error) if not (len(fault.key) == 1 and _is_meant(fault.key[0], faults))]
        raise _as_validation_error([*faults, *others], error) from None
    raise StudyError(*faults)


def _is_meant(key: str | int, faults: Sequence[Fault]) -> bool:
    return any(fault.mend == f"Did you mean '{key}'?" for fault in faults)


def _faults_among(settings: type[Settings], valid: dict[str, Any], raw: Any, unknown: list[Fault]) -> list[Fault]:
    """The faults across the valid keys of a block that also has wrong ones, so that a user hears of all at once."""
    block = settings.model_construct(set(raw), **valid)
    for name, field in settings.model_fields.items():
        if name not in valid or _is_meant(field.alias or name, unknown):
            vars(block).pop(name, None)
    found: list[Fault] = []
    # The checks end where one needs a wrong key. They run in full once that key is mended.
    with suppress(Exception):
        for fault in block.faults():
            found.append(fault)
    return found


def _joined(error: ValidationError | StudyError, more: list[Fault]) -> ValidationError | StudyError:
    if isinstance(error, StudyError):
        return StudyError(*error.faults, *more)
    return _as_validation_error([*faults_in(error), *more], error) if more else error


def _as_validation_error(faults: list[Fault], original: ValidationError) -> ValidationError:
    """The faults, and the problems in other files that `original` holds, in a form that pydantic passes upward."""
    causes = [((), StudyError(*faults)), *file_errors_in(original)]
    details = [InitErrorDetails(type="value_error", loc=key, input=None, ctx={"error": error}) for key, error in causes]
    return ValidationError.from_exception_data("settings", details)
