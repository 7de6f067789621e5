"""gpushop generate"""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError, whole_number
from .options import TRANSFER_HELP


def generate(
    family: Annotated[
        str,
        Argument(
            help="flow, hybrid, a class from S1 to L5, or an instance that lacks due dates.",
            show_default=False,
        ),
    ],
    jobs: Annotated[int | None, Option(metavar="N", help="For flow and hybrid.", show_default="20")] = None,
    machines: Annotated[
        int | None,
        Option("--machines", "--stages", metavar="N", help="For flow and hybrid.", show_default="5"),
    ] = None,
    tau: Annotated[
        float | None, Option(help="Tardiness factor: higher is tighter.", show_default="0.3")
    ] = None,
    spread: Annotated[
        float | None, Option("--range", help="Range R of the due dates.", show_default="0.6")
    ] = None,
    seed: Annotated[int, Option(metavar="N")] = 0,
    transfer: Annotated[str | None, Option(metavar="NAME", help=TRANSFER_HELP)] = None,
    instance: Annotated[str | None, Option(metavar="NAME", help="Which instance of a file.")] = None,
    format: Annotated[str | None, Option(metavar="NAME", help="The layout of the file.")] = None,
    output: Annotated[Path | None, Option(metavar="FILE", help="Write here, not to standard output.")] = None,
) -> None:
    """Write a seeded instance with due dates as JSON, or add due dates to an instance."""
    import numpy as np

    from ..io.documents import shop_to_json
    from ..io.instances import read
    from ..io.saving import write_atomically
    from ..shops import generate as make

    if family in make.FAMILIES or family.upper() in make.CLASSES:
        shop = make.generated(
            family if family in make.FAMILIES else family.upper(), jobs, machines, tau, spread, seed, transfer
        )
    else:
        shop = read(family, instance, format, transfer=transfer)
        if shop.due is not None or (jobs, machines) != (None, None):
            raise InputError(f"{family} has {'its own size' if shop.due is None else 'due dates already'}.")
        shop = make.with_due_dates(
            shop, np.random.default_rng(whole_number("The seed", seed, 0)), tau, spread
        )
    if output is None:
        sys.stdout.write(shop_to_json(shop))
    else:
        write_atomically(output, shop_to_json(shop))
