"""The answer that leads a report, and figures written for people to read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

UNDEFINED = "undefined"


@dataclass(frozen=True)
class Headline:
    """The answer in a sentence, and a short table of formatted cells. All of it is plain text."""

    answer: str
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()


def number(value: float | None, decimals: int | None = None) -> str:
    """A figure with thousands marks; by default with about four significant digits."""
    if value is None or not math.isfinite(value):
        return UNDEFINED
    if decimals is None:
        if float(value).is_integer() or abs(value) >= 1000:
            decimals = 0
        elif abs(value) < 0.001:
            return f"{value:.2g}"
        else:
            decimals = min(4, 3 - math.floor(math.log10(abs(value))))
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"


def percent(rate: float | None, decimals: int = 1) -> str:
    """A fraction as a percentage."""
    return UNDEFINED if rate is None or not math.isfinite(rate) else f"{number(100 * rate, decimals)}%"


def with_error(value: float | None, standard_error: float | None, decimals: int | None = None) -> str:
    """A figure and its standard error, to the same decimal place. An error that rounds to nothing is left out."""
    text = number(value, decimals)
    if text == UNDEFINED or not standard_error:
        return text
    error = number(standard_error, len(text.partition(".")[2]))
    return f"{text} ± {error}" if error.strip("0.") else text


def listed(parts: Sequence[str]) -> str:
    """One or more parts as a phrase: a, b and c."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
