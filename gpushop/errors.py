"""The errors that a user can put right, and the checks that many places share."""

import difflib
import math
import numbers
from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """A file, an argument or a setting is wrong. The message names the place and the cause."""


class BackendError(InputError):
    """The back end that was asked for cannot run on this machine."""


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    choices = list(choices)
    close = difflib.get_close_matches(str(name), choices, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return InputError(f"Unknown {what} {name!r}.{hint} Choose from: {', '.join(choices) or 'none'}.")


def whole_number(name: str, value: Any, least: int) -> int:
    """The value as an int. 1e6 counts as whole."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
    if not is_number or value != int(value) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)
