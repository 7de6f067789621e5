"""Fonts for names whose letters the plots' own font lacks."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

SHOWN_LETTERS = 10
_told: set[str] = set()  # letters that a notice has named


def _lacking(letters: set[str], family: str) -> set[str]:
    """It looks at the very file that Matplotlib would draw this family from."""
    with suppress(OSError, RuntimeError, ValueError):  # a font that has gone, or that FreeType cannot scale
        path = font_manager.findfont(FontProperties(family=[family]), fallback_to_default=False)
        font = font_manager.get_font(path)
        font.set_size(10, 72)
        return {letter for letter in letters if not font.get_char_index(ord(letter))}
    return letters


def _installed_families() -> Iterator[str]:
    """Those without serifs first, as the plots' own. Matplotlib's list is a cache, and misses fonts installed since."""
    manager, seen = font_manager.fontManager, set[str]()
    for is_fresh in False, True:
        if is_fresh:
            for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
                with suppress(OSError, RuntimeError, ValueError, NotImplementedError):
                    manager.addfont(path)
        regular = {font.name for font in manager.ttflist if (font.weight, font.style) == (400, "normal")}
        # The last resort has a box for every letter, and the fonts for formulas have other signs in their places.
        families = {name for name in regular - seen if not name.startswith(("Last Resort", "cm", "STIX"))}
        yield from sorted(families, key=lambda name: ("Sans" not in name, name))
        seen |= regular


def add_fallback_fonts(figure: Figure) -> None:
    """Give its texts installed fonts for the letters that their own lack, and say once which letters none has."""
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    letters = {letter for text in texts for letter in text.get_text() if letter.isprintable()}
    families = list(texts[0].get_fontfamily()) if texts else []
    for family in families:
        letters = _lacking(letters, family)
    if not letters:
        return
    for family in _installed_families():
        if (left := _lacking(letters, family)) != letters:
            families, letters = [*families, family], left
        if not letters:
            break
    for text in texts:
        text.set_fontfamily(families)
    if letters - _told:
        _told.update(letters)
        listed = " ".join(sorted(letters)[:SHOWN_LETTERS]) + " ..." * (len(letters) > SHOWN_LETTERS)
        logging.getLogger("gpushop").warning(
            f"No installed font has the letters {listed}, so plots show boxes in their place. "
            "Install a font that has them, such as one of the Noto family."
        )


@contextmanager
def without_glyph_warnings() -> Iterator[None]:
    """Matplotlib would give one for each letter."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support", UserWarning)
        yield
