"""A kernel's arguments as the 64-bit words that Numba's calling convention makes of them.

Numba's own launch does the same, but takes ten times as long as the rest of a call. Arguments are CuPy arrays,
integers and tuples of those.
"""

from collections.abc import Hashable
from typing import Any

import numpy as np


class Resident:
    """An argument that is the same in many launches, taken apart once."""

    def __init__(self, argument: Any) -> None:
        self.argument = argument
        self.words: list[int] = []
        self.kinds: list[Hashable] = []
        take_apart(argument, self.words, self.kinds)


def take_apart(argument: Any, words: list[int], kinds: list[Hashable]) -> None:
    """`kinds` gets what tells the compiled variants of a kernel apart."""
    if isinstance(argument, int | np.integer):
        words.append(int(argument))
    elif isinstance(argument, tuple):
        for part in argument:
            take_apart(part, words, kinds)
    elif isinstance(argument, Resident):
        words += argument.words
        kinds += argument.kinds
    else:  # an array has no owner and no parent
        words += 0, 0, argument.size, argument.itemsize, argument.data.ptr, *argument.shape, *argument.strides
        kinds.append((argument.dtype, argument.ndim, argument.flags.c_contiguous))


def stand_in(argument: Any) -> Any:
    """A small argument of the same type, on the host."""
    if isinstance(argument, int | np.integer):
        return 0
    if isinstance(argument, tuple):
        return getattr(argument, "_make", tuple)(map(stand_in, argument))
    if isinstance(argument, Resident):
        return stand_in(argument.argument)
    array = np.empty((4,) * argument.ndim, argument.dtype)
    return array if argument.flags.c_contiguous else array[::2]
