"""gpushop show"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context, Option

from ..errors import whole_number
from ..text import printable
from . import options

if TYPE_CHECKING:
    from ..io.account import Account, Page
    from ..shops.shop import Shop

SHOWN_STEPS = 20  # of a route


def _jobs(shop: "Shop", count: int) -> Iterator[str]:
    from ..shops.interface import first_routes
    from .display import number

    dates = {"release": shop.release if shop.release.any() else None, "due": shop.due}
    data = dates | {"weight": shop.weights if (shop.weights != 1).any() else None}
    width = max(map(len, shop.job_names[:count]), default=0)
    for job, route in enumerate(first_routes(shop, count)):
        steps = [" or ".join(f"{name} ({number(time)})" for name, time in step.items()) for step in route]
        more = [f"{len(steps) - SHOWN_STEPS:,} more"] * (len(steps) > SHOWN_STEPS)
        facts = [
            f"{name} {number(values[job].item())}" for name, values in data.items() if values is not None
        ]
        yield f"  {shop.job_names[job]:<{width}}  " + "; ".join(
            [" > ".join(steps[:SHOWN_STEPS] + more), *facts]
        )
    if len(shop.job_names) > count:
        yield f"  and {len(shop.job_names) - count:,} more: --jobs N shows them"


def _columns(page: "Page") -> str:
    """List a planner's columns, with their own titles where those are not ours."""
    titles = ((" + ".join(use.what), use.meaning) for use in page.uses)
    return ", ".join(ours if own == repr(ours) else f"{own} as {ours}" for own, ours in titles)


def _findings(account: "Account") -> Iterator[str]:
    """Yield a planner's notes, and last the warnings, so that they stay on the screen."""
    from ..io.account import sentence

    pages = account.pages.values()
    warnings = [text for page in pages for text in (*map(str, page.guesses), *page.missed())]
    notes = [str(note) for page in pages if page.layout for note in page.remarks]
    for title, texts in ("Notes", notes), ("Warnings, which can change the plan", warnings):
        yield from ("", title, *(f"  {sentence(text)}" for text in texts)) if texts else ()
    yield from () if warnings else ("", "There are no warnings.")


def _uses(place: str, page: "Page") -> Iterator[str]:
    if page.layout or page.uses:
        yield from ("", f"{place}: {page.layout}" if page.layout else place)
        for use in page.uses:
            yield f"  {', '.join(use.what)}: {use.meaning}"
        yield from (f"  ({remark})" for remark in page.remarks)


def _lines(shop: "Shop", account: "Account", jobs: int) -> Iterator[str]:
    from ..shops.interface import describe

    pages = account.pages.items()
    if account.describe:
        yield from account.describe(jobs)
        yield from ("", "Columns", *(f"  {place}: {_columns(page)}" for place, page in pages if page.uses))
        yield from _findings(account)
        return
    yield f"{shop.name}: {shop.kind}, {describe(shop)}"
    if shop.time_unit:
        yield f"Times are in {shop.time_unit}" + (
            f", from {shop.start:%Y-%m-%d %H:%M}." if shop.start else "."
        )
    yield from ("", "Jobs", *_jobs(shop, jobs))
    for place, page in pages:
        yield from _uses(place, page)
    prefix = {place: f"{place}: " * (len(pages) > 1) for place, _ in pages}
    if guesses := [f"  {prefix[place]}{guess}." for place, page in pages for guess in page.guesses]:
        yield from ("", "Guessed", *guesses)
    unused = [f"  {prefix[place]}{each.what}: {each.why}." for place, page in pages for each in page.unused]
    yield from ("", "Not used", *unused) if unused else ("", "Nothing was left unused.")


@options.reads_shop
def show(
    shop: Any,
    context: Context,
    jobs: Annotated[
        int, Option(metavar="N", help="List the routes of so many jobs. A planner gets all orders.")
    ] = 5,
    output: Annotated[Path | None, Option(metavar="FILE", help="Save the shop as JSON.")] = None,
    json: options.Json = False,
    *,
    account: Any,
) -> None:
    """Show how a file was understood, without solving: the shop, where each column went, and all that is unused."""
    from ..io.documents import shop_to_json
    from ..io.saving import require_writable, write_atomically
    from .display import say

    jobs, given_by = whole_number("--jobs", jobs, 0), context.get_parameter_source("jobs")
    if account.describe and given_by is not None and given_by.name == "DEFAULT":
        jobs = len(shop.job_names)
    if output is not None:
        require_writable(output)
    if json:
        account.tell()
        sys.stdout.write(shop_to_json(shop))
    else:
        print("\n".join(map(printable, _lines(shop, account, jobs))))
        if not sys.stdout.isatty():  # whoever redirects the listing must still hear of a doubt
            account.warn()
    if output is not None:
        write_atomically(output, shop_to_json(shop))
        say(f"Saved {output}", stderr=True)
