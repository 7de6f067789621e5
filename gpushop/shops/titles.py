"""What the usual titles of a spreadsheet's columns mean."""

import re
import unicodedata

_WHEN = r"(date|time|datetime|day|by|at|on)?"
_PATTERNS = {
    "job": r"(job|order|workorder|product|part|item|batch|lot|auftrag|tache|trabajo|zadanie)s?"
    r"(id|no|nr|num|number|name|code)?|id|name",
    "index": r"index|idx|row|no|nr|num|number|unnamed0",
    "due": rf"(job)?(due|deadline|promised?|dueby){_WHEN}s?|delivery{_WHEN[:-1]}|dd|dj|liefertermin|termin|echeance",
    "release": rf"(job)?(released?|ready|arrival|available|availability|earlieststart){_WHEN}s?|rj|freigabe",
    "weight": r"(job|tardiness)?(weight|priority|prio|importance|penalty)s?|wj|gewicht|poids",
    "total": r"(grand)?(total|sum|summe|gesamt)(time|work|processingtime|duration|minutes|hours)?s?",
    "step": r"(step|operation|op|task|stage|sequence|seq)(id|no|nr|num|number|name|index)?",
    "machine": r"(machine|resource|workcent(er|re)|(work)?station|subdivision|department|maschine)s?"
    r"(id|no|nr|number|name)?",
    "time": r"(processing|process|proc|operation|run|cycle)?(time|duration)s?|minutes|hours|pt|dauer",
    "count": r"(machine)?count|parallel(machines)?|(number|no|num)(of)?machines|capacity",
    "previous": r"(from|previous|prev|predecessor)(job)?",
    "next": r"(to|next|successor)(job)?",
    "setup": r"(setup|changeover)(time)?s?",
    "ignore": r"(note|comment|remark|description|customer|client|quantity|qty|cost|price|status|average|mean)s?",
}
# A single letter means this only where the other columns are not single letters too.
LETTERS = {"w": "weight", "d": "due", "r": "release", "j": "job"}
ROLES = tuple(_PATTERNS)


def key(title: str) -> str:
    """Without case, accents, punctuation, and a unit in brackets or at the end."""
    plain = unicodedata.normalize("NFKD", re.sub(r"[(\[].*?[)\]]", "", title).lower())
    return re.sub(
        r"[\W_]",
        "",
        re.sub(r"(?<=\w)[\s_]+(in[\s_]+)?(s|sec|min|mins|minutes|h|hrs|hours|days)\s*$", "", plain),
    )


def folded(name: str) -> str:
    """Equal for the spellings that people take for one name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())


def role_of(title: str) -> str | None:
    if title.strip() == "#":
        return "index"
    bare = key(title)
    return next((role for role, pattern in _PATTERNS.items() if re.fullmatch(pattern, bare)), None)
