"""The arrays that cross the interface.

Solutions are uint16 rows, and objective values are int64. No objective is negative, so `ABSENT` in the
first objective marks a slot without a candidate.
"""

from typing import Any

Array = Any  # a NumPy or a CuPy array
ABSENT = -1
