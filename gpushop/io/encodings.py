"""Which encoding a text file has: from its mark, as UTF-8, or else a guess among the legacy code pages."""

import codecs
import re
from itertools import pairwise
from typing import NamedTuple

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The letters beyond ASCII of each language. A file's names rarely mix those of two.
_WESTERN = "äöüß àâçéèêëîïôùûüœ áéíóúüñ áàâãçéêíóôõú àèéìòù åäöé æøåé éëïö"
_CENTRAL = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ"
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": "çğıöşüâî\u0307",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
    "iso8859-2": _CENTRAL,
    "cp850": _WESTERN,
    "cp852": _CENTRAL,
    "mac-roman": _WESTERN,
}
_OTHER_SCRIPTS = ["cp1251", "cp866", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "big5"]
_SIGNS = "€°µ–—‘’“”„…§×\xa0"  # that stand in names beside letters  # noqa: RUF001
_SAMPLE_WORDS = 500
# In a Latin script the odd letters stand mostly alone among plain ones. In others they come in runs.
_LATIN_RUN = 2.5


class Encoding(NamedTuple):
    name: str
    doubt: str | None = None  # if it is a guess


def _oddities(words: list[bytes], page: str) -> int:
    """How many letters would be out of place under a Latin code page, in the language that fits best."""
    text = b" ".join(words).decode(page, "replace")
    # A square or a cube follows a unit. Elsewhere those signs are Polish letters in the wrong code page.
    text = re.sub(r"(?<=m)[²³](?![a-z])", "", text)
    letters = [letter for letter in text.lower() if not letter.isascii() and letter not in _SIGNS]
    foreign = min(sum(letter not in own for letter in letters) for own in _ALPHABETS[page].split())
    signs = sum(not letter.isalpha() for letter in letters)
    pairs = pairwise(text)
    capitals = sum(before.islower() and letter.isupper() and not letter.isascii() for before, letter in pairs)
    inside = len(re.findall(f"[a-z][{_SIGNS[:-1].replace('’', '')}][a-z]", text))  # noqa: RUF001
    return foreign + 2 * (signs + capitals + inside)


def _code_pages(words: list[bytes]) -> list[str]:
    """The likeliest first."""
    latin = sorted(_ALPHABETS, key=lambda page: _oddities(words, page))
    runs = re.findall(rb"[\x80-\xff]+", b" ".join(words))
    if sum(map(len, runs)) < _LATIN_RUN * len(runs):
        return latin
    from charset_normalizer import from_bytes

    return [match.encoding for match in from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS)] + latin


def _decodes(raw: bytes, page: str) -> bool:
    try:
        raw.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _guess(raw: bytes) -> Encoding:
    pieces = dict.fromkeys(re.split(rb'[\s,;"]+', raw))
    words = [piece for piece in pieces if not piece.isascii()][:_SAMPLE_WORDS]
    best, *others = (page for page in _code_pages(words) if _decodes(raw, page))
    doubt = f"the text is not UTF-8, so its encoding is a guess: {best}"
    for page in others:
        for word in words:
            ours, theirs = word.decode(best, "replace")[:40], word.decode(page, "replace")[:40]
            if ours != theirs:
                cure = f"If it should be {theirs!r}, pass --encoding {page}, or else name another"
                return Encoding(best, f"{doubt}, which reads {ours!r}. {cure}")
    return Encoding(best, f"{doubt}. If names look wrong, pass --encoding")


def encoding_of(raw: bytes) -> Encoding:
    for mark, name in _MARKS.items():
        if raw.startswith(mark):
            return Encoding(name)
    if raw[:200].count(0) * 4 > len(raw[:200]):
        return Encoding("utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be")
    if _decodes(raw, "utf-8"):
        return Encoding("utf-8")
    text = raw.decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f]", text)) > 4 * text.count("\ufffd"):
        return Encoding("utf-8")  # with a stray byte, whose line the error will name
    return _guess(raw)
