"""gpushop generate"""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError, whole_number
from . import options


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
    instance: options.Instance = None,
    format: options.Format = None,
    output: Annotated[Path | None, Option(metavar="FILE", help="Write here, not to standard output.")] = None,
) -> None:
    """Write a seeded instance with due dates as JSON, or add due dates to an instance."""
    import numpy as np

    from ..io.documents import shop_to_json
    from ..io.files import refuse_overwrite, write_atomically
    from ..io.instances import read
    from ..shops import generate as make

    rng = np.random.default_rng(whole_number("--seed", seed, 0))
    makers = {"flow": make.random_flow_shop, "hybrid": make.random_hybrid_shop}
    if family not in makers and (jobs, machines) != (None, None):
        raise InputError(f"{family} has its own size: --jobs and --machines are for flow and hybrid.")
    if family.upper() in make.CLASSES:
        if (tau, spread) != (None, None):
            raise InputError(f"{family} has its own due dates: for --tau and --range, generate hybrid.")
        shop = make.of_class(family.upper(), seed)
    else:
        if family in makers:
            n = whole_number("--jobs", 20 if jobs is None else jobs, 1)
            m = whole_number("--machines", 5 if machines is None else machines, 1)
            shop = makers[family](rng, n, m, f"{family}{n}x{m}-{seed}")
        else:
            shop = read(family, instance, format)
            if shop.due is not None:
                raise InputError(f"{family} has due dates already.")
        shop = make.with_due_dates(shop, rng, 0.3 if tau is None else tau, 0.6 if spread is None else spread)
    if output is None:
        sys.stdout.write(shop_to_json(shop))
    else:
        refuse_overwrite(output, family)
        write_atomically(output, shop_to_json(shop))
