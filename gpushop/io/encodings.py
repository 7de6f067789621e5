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
# The commoner code pages come first, and win a tie.
_LATIN = {
    "cp1252": _WESTERN,
    "cp1254": "çğ\u0131öşüâî\u0307",
    "cp1250": _CENTRAL,
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
    "iso8859-2": _CENTRAL,
    "cp850": _WESTERN,
    "cp852": _CENTRAL,
    "mac-roman": _WESTERN,
}
# Cyrillic, Greek, Hebrew and Arabic: the range of the script's usual letters.
_CYRILLIC = "\u0410-\u044f\u0451\u0454\u0456\u0457"
_ALPHABETIC = {
    "cp1251": _CYRILLIC,
    "cp866": _CYRILLIC,
    "cp1253": "\u0386-\u03ce",
    "cp1255": "\u05d0-\u05ea",
    "cp1256": "\u0621-\u064a",
}
# Japanese, Korean and Chinese: the pairs of bytes that each standard gives to the characters in common use.
_DOUBLE_BYTE = {
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "gbk": rb"[\xb0-\xd7][\xa1-\xfe]",
    "big5": rb"[\xa4-\xc6][\x40-\xfe]",
}
_SIGNS = "€°µ\u2013\u2014\u2018“”„…§\u00d7"  # that stand in names beside letters
_INSIDE_WORDS = "\u2019\xa0"
_SAMPLE_WORDS = 500


class Encoding(NamedTuple):
    name: str
    doubt: str | None = None  # if it is a guess


def _odd_capitals(text: str) -> int:
    return sum(
        before.islower() and letter.isupper() and not letter.isascii() for before, letter in pairwise(text)
    )


def _foreign(letters: list[str], page: str) -> int:
    """How many of them the language that fits best lacks."""
    return min(sum(letter not in own for letter in letters) for own in _LATIN[page].split())


def _latin_oddities(text: str, page: str) -> float:
    # A square or a cube follows a unit. Elsewhere those signs are Polish letters in the wrong code page.
    text = re.sub(r"(?<=m)[²³](?![a-z])", "", text)
    letters = [
        letter for letter in text.lower() if not letter.isascii() and letter not in _SIGNS + _INSIDE_WORDS
    ]
    foreign = _foreign(letters, page)
    if page == "cp1252":  # by far the commonest, so one name of another language does not count against it
        by_word = sum(
            _foreign([each for each in word if each.isalpha() and not each.isascii()], page)
            for word in text.lower().split()
        )
        foreign = max(foreign - 1, min(by_word, foreign))
    signs = sum(not letter.isalpha() for letter in letters if letter != "\u0307")
    signs += len(re.findall(f"[a-z][{_SIGNS}][a-z]", text))
    crowded = sum(map(len, re.findall(r"[^\x00-\x7f]{4,}", text)))
    # Names of two languages in one file are less odd than a sign in the middle of a word.
    return foreign / 2 + 2 * (signs + _odd_capitals(text) + crowded)


def _oddities(sample: bytes, page: str) -> float:
    """How much of the text would be out of place under this code page."""
    text = sample.decode(page, "replace")
    if page in _LATIN:
        return _latin_oddities(text, page)
    among_latin = len(re.findall(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", text))
    if page in _ALPHABETIC:
        strays = len(re.findall(f"[^\x00-\x7f{_ALPHABETIC[page]}{_SIGNS}№]", text))
        # Hebrew reads as Cyrillic without a capital, which few tables are.
        lacks_capitals = text.islower() and not text.isascii() and page in ("cp1251", "cp866", "cp1253")
        return 2 * (among_latin + strays + _odd_capitals(text)) + lacks_capitals / 2
    letters = (letter.encode(page, "replace") for letter in text if not letter.isascii())
    return 2 * among_latin + sum(not re.fullmatch(_DOUBLE_BYTE[page], letter) for letter in letters)


def _decodes(raw: bytes, page: str) -> bool:
    try:
        raw.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _guess(raw: bytes) -> Encoding:
    pieces = dict.fromkeys(re.split(rb'[\s,;"]+', raw))
    words = [piece for piece in pieces if not piece.isascii()][:_SAMPLE_WORDS]
    pages = [page for page in (*_LATIN, *_ALPHABETIC, *_DOUBLE_BYTE) if _decodes(raw, page)]
    best, *others = sorted(pages, key=lambda page: _oddities(b" ".join(words), page))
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
