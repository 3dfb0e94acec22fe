"""Exceptions, warnings and notes."""

from __future__ import annotations

import inspect
import logging
import warnings
from collections.abc import Sequence


class InputError(ValueError):
    """A spec, some data or an argument is wrong. `file`, `line` and `column` give the place, as far as it is known."""

    def __init__(
        self, message: str, file: str | None = None, line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(message)
        self.file = file
        self.line = line
        self.column = column


class LimitError(RuntimeError):
    """The work went past a limit, which `limit` names. No part of a result is passed off as the whole."""

    def __init__(self, message: str, limit: str | None = None) -> None:
        super().__init__(message)
        self.limit = limit


class InternalError(RuntimeError):
    """rpqc has a fault. The interpreter, the spec and the data are unharmed."""


class InputWarning(UserWarning):
    """Something is allowed, but is probably not as it was meant."""


def say(messages: Sequence[tuple[bool, str]]) -> list[str]:
    """Issues the warnings at the caller's own line, logs the notes, and returns those."""
    for is_warning, message in messages:
        if is_warning:
            frame, level = inspect.currentframe(), 1
            while frame and frame.f_globals.get("__package__") == __package__:
                frame, level = frame.f_back, level + 1
            warnings.warn(message, InputWarning, stacklevel=level)
        else:
            logging.getLogger("rpqc").info("%s", message)
    return [message for is_warning, message in messages if not is_warning]
