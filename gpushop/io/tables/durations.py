"""Lengths of time that carry their unit: 1:30, 1.5 h, 1h 30min, or a title such as Saw (min)."""

import re
from collections.abc import Callable
from datetime import datetime

from ...shops.calendar import SECONDS
from ...shops.titles import plain, words

_UNIT_WORDS = {
    "seconds": "s sec secs second seconds sek sekunden seg segundos secondes",
    "minutes": "m min mins minute minutes minuten minutos minuti mn dk dakika мин 分 分钟",
    "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur godz saat ч 小时",
    "days": "d day days tag tage jour jours dia dias",
}
_UNITS = {word: unit for unit, listed in _UNIT_WORDS.items() for word in listed.split()}
_CLOCK = re.compile(r"(-?)(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_STOPWATCH = re.compile(r"(\d+):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
_PART = re.compile(r"([0-9]*[.,]?[0-9]+)\s*([^\W\d_]*)\.?\s*")
_ISO = re.compile(r"P(?:([\d.]+)D)?T(?=\d)(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?", re.ASCII)
# A spreadsheet counts days from the turn of 1900, or on old Macs of 1904. So 26 hours turn into such a date.
_EARLY_DATE = re.compile(r"190[04]-\d\d-\d\d([ T][\d:.]+)?|(1899-12-3[01])[ T][\d:.]+", re.ASCII)
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?|\d\d?(:\d\d){0,2} ?[ap]\.?m\.?", re.I)
_LONGEST = 60  # letters of a duration


def unit_in_title(title: str) -> str | None:
    """In brackets, or as its last word. An m there may be metres, and the D of 3D is no day."""
    bracketed = [word for text in re.findall(r"[(\[]([^()\[\]]*)[)\]]", title) for word in words(text)]
    parts = words(re.split(r"(?i)/|[ _]per[ _]", title)[0])
    last = [word for word in parts[-1:] if len(word) > 1 or re.search(rf"\w[ _]{word}\b", title)]
    if "mm" in bracketed:
        return None  # h:mm or mm:ss, which the cells show themselves
    return next((_UNITS[word] for word in bracketed + last if word in _UNITS and word != "m"), None)


def unit_named(word: str) -> str | None:
    """Return the unit of time that a word such as hrs stands for."""
    return _UNITS.get(plain(word).strip(". "))


def is_time_of_day(cell: str) -> bool:
    """Whether it could be one."""
    return bool(_TIME_OF_DAY.fullmatch(cell))


def _early_date(cell: str) -> float | None:
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        return None
    if moment.year == 1899:
        zero = moment.replace(hour=0, minute=0, second=0, microsecond=0)
    elif moment.year == 1904:
        zero = datetime(1904, 1, 1)
    else:  # spreadsheets count a 29 February 1900
        zero = datetime(1899, 12, 31 if moment.month < 3 else 30)
    return (moment - zero).total_seconds()


def _worded(cell: str) -> list[tuple[str, str]] | None:
    """Each number with its unit. In 1h30 the minutes need none."""
    parts: list[tuple[str, str]] = []
    at = 0
    while at < len(cell):
        if not (match := _PART.match(cell, at)) or match[2] in ("D", "M", "S"):  # 3D and 3M are names
            return None
        follows_hours = not match[2] and bool(parts) and parts[-1][1] == "hours"
        if (unit := "minutes" if follows_hours else _UNITS.get(plain(match[2]))) is None:
            return None
        parts.append((match[1], unit))
        at = match.end()
    return parts


def in_seconds(cell: str, number: Callable[[str], float], title: str = "") -> float | None:
    """None if the cell does not carry a unit. `number` reads the decimals of 1,5 h."""
    if len(cell) > _LONGEST or not cell.strip("0123456789.,") or not (cell[0].isdigit() or cell[0] in "-.,P"):
        return None
    watch = _STOPWATCH.fullmatch(cell)
    if watch and (not watch[2].isdigit() or re.search(r"(?i)\b(mm?|min):s", title)):
        return int(watch[1]) * 60 + float(watch[2].replace(",", "."))
    if clock := _CLOCK.fullmatch(cell):
        minutes = (int(clock[2] or 0) * 24 + int(clock[3])) * 60 + int(clock[4])
        return (minutes * 60 + float((clock[5] or "0").replace(",", "."))) * (-1 if clock[1] else 1)
    if _EARLY_DATE.fullmatch(cell):
        return _early_date(cell)
    if iso := _ISO.fullmatch(cell):
        parts = [pair for pair in zip(iso.groups(), reversed(SECONDS), strict=True) if pair[0]]
    else:
        parts = _worded(cell) or []
    # The rounding takes out the noise of a product such as 1.1 times 3600.
    return round(sum(number(amount) * SECONDS[unit] for amount, unit in parts), 9) if parts else None


def is_duration(cell: str) -> bool:
    return in_seconds(cell, lambda _: 0) is not None
