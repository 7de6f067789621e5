"""Reads a cubin."""

import re
import subprocess
import tempfile
from typing import NamedTuple

from . import toolchain


class Usage(NamedTuple):
    architecture: int
    registers: int
    local_bytes: int  # spills, and arrays that did not go to registers


def _report(cubin, tool, *flags):
    with tempfile.NamedTemporaryFile(suffix=".cubin") as file:
        file.write(cubin)
        file.flush()
        return subprocess.check_output([toolchain.tool(tool), *flags, file.name], text=True)


def usage(cubin):
    architecture = int(re.search(r"sm_(\d+)", _report(cubin, "cuobjdump", "--list-elf"))[1])
    functions = re.findall(
        r"REG:(\d+) STACK:(\d+) SHARED:\d+ LOCAL:(\d+)", _report(cubin, "cuobjdump", "--dump-resource-usage")
    )
    registers = max(int(each[0]) for each in functions)
    return Usage(architecture, registers, sum(int(stack) + int(local) for _, stack, local in functions))


def loops(cubin):
    """The instructions from each label to the last branch back to it, by the places of the two."""
    instructions, labels, lasts = [], {}, {}
    for line in _report(cubin, "nvdisasm", "--print-code").splitlines():
        if label := re.fullmatch(r"(\.L_\w+):", line):
            labels[label[1]] = len(instructions)
        elif instruction := re.match(r"\s+/\*[0-9a-f]+\*/\s+(.*?) ?;", line):
            branch = re.search(r"BRA.*`\((\S+)\)", instruction[1])
            if branch and branch[1] in labels:
                lasts[labels[branch[1]]] = len(instructions)
            instructions.append(instruction[1])
    return {(first, last): instructions[first : last + 1] for first, last in lasts.items()}


def instructions_a_cell(cubin, machines, maxima):
    """In the innermost loops that run the recurrence, with all else that those do for a job.

    `maxima` has, for each such loop, how many it takes in a cell. A loop's own count tells how often it is unrolled,
    and one that takes them of pairs works on two cells at once. `machines` is 1 if they are not compiled in.
    """
    found, total = loops(cubin), 0
    counts = {span: sum("MNMX" in each for each in body) for span, body in found.items()}
    for each in maxima:
        spans = [
            span for span, body in found.items() if counts[span] >= each * machines and _loads_times(body)
        ]
        span = min(spans, key=lambda span: len(found[span]))
        lanes = 2 if any("HMNMX2" in instruction for instruction in found[span]) else 1
        total += len(found[span]) / (lanes * machines * (counts[span] // (each * machines)))
    return total


def _loads_times(body):
    """The recurrence loads quads, and no other loop with maxima does."""
    return any(re.search(r"LD[GS]?(\.\w+)*\.128", instruction) for instruction in body)
