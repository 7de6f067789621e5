"""What the usual titles of a spreadsheet's columns mean."""

import re
import unicodedata
from functools import lru_cache

_WHEN = r"(date|time|datetime|day|by|at|on)?"
_PATTERNS = {
    "job": r"(job|order|workorder|product|part|item|batch|lot)s?(id|no|nr|num|number|name|code)?|id|name",
    "index": r"index|idx|row|no|nr|num|number|unnamed0",
    "due": rf"(job)?(due|deadline|promised?|dueby){_WHEN}s?|dd|dj|edd"
    r"|(delivery|needed|need|required|requested|wanted|ship|latestfinish|latestend)(date|time|datetime|day|by|at|on)",
    "release": rf"(job)?(released?|ready|arrival|available|availability|earlieststart){_WHEN}s?|rj"
    r"|notbefore|(available|ready)from",
    "weight": r"(job|tardiness)?(weight|priority|priorities|prio|importance|penalty)s?|wj",
    "total": r"(grand|sub)?(total|sum)(time|work|processingtime|duration|minutes|hours)?s?",
    "step": r"(step|operation|oper|opr|op|task|stage|sequence|seq|activity)(id|no|nr|num|number|name|index|seq)?",
    "machine": r"(machine|mach|resource|(work)?cent(er|re)|(work)?station|subdivision|department|equipment|wc)s?"
    r"(id|no|nr|number|name)?",
    "time": r"(processing|process|proc|operation|op|task|step|machine|work|run)?(time|duration)s?"
    r"|minutes|mins?|hours|hrs|seconds|secs?|pt|dur|processing",
    "piece-time": r"(cycle|unit|piece|takt)times?",
    "quantity": r"(order|job|batch|lot)?(quantity|qty|pieces|pcs|units|amount)|(batch|lot|order)size|demand"
    r"|(number|no|num)of(pieces|parts|units|items)",
    "family": r"(job|part|product|setup)?(family|group|class|type|category)(id|no|nr|code|name)?",
    "route": r"(job)?(route|routing|path|steps|operations|tasks|ops)s?|machine(sequence|order|route)",
    "count": r"(machine)?count|parallel(machines)?|(number|no|num)(of)?machines|capacity",
    "previous": r"(from|previous|prev|predecessor)(job|order|product|family)?",
    "next": r"(to|next|successor)(job|order|product|family)?",
    "setup": r"(setup|changeover)(time|minutes)?s?|fixed(time|minutes)",
    "ignore": r"(note|comment|remark|description|customer|client|status|average|mean|avg|max|median)s?"
    r"|(start|end|completion|flow|wait|waiting|idle|lead)(time|date)|makespan|slack|tardiness|lateness",
}
# The same in German, French, Spanish, Portuguese, Italian, Dutch, Swedish, Polish, Czech, Turkish,
# Russian, Chinese and Japanese.
_FOREIGN = {
    "job": "auftrag auftragsnummer auftragsnr fertigungsauftrag teil artikel produkt tâche commande produit "
    "pièce trabajo pedido pieza producto ordem peça produto lavoro commessa ordine opdracht zadanie zlecenie "
    "zakázka iş sipariş parça ürün заказ деталь изделие 工件 订单 作业 ジョブ 注文",
    "due": "liefertermin lieferung livraison termin lieferdatum fällig fälligkeit échéance délai entrega "
    "fechaentrega fechalímite vencimiento prazo scadenza consegna leverdatum teslim teslimtarihi срок 交期 交货期 納期",
    "release": "freigabe frühesterstart disponibilité liberación disponible rilascio",
    "weight": "gewicht priorität poids priorité peso prioridad prioridade priorità prioriteit prioritet waga "
    "priorytet priorita öncelik agirlik приоритет 权重 优先级 優先度",
    "total": "summe gesamt gesamtzeit gesamtdauer somme suma soma totale totaal summa razem celkem toplam итого "
    "合计 合計",
    "step": "schritt arbeitsgang vorgang étape paso operación etapa operação passo fase operazione stap bewerking "
    "steg krok operacja operace adim operasyon sira операция шаг 工序 工程",
    "machine": "maschine arbeitsplatz poste ressource máquina recurso macchina maskin maszyna stanowisko stroj "
    "tezgah makine makina станок машина оборудование 机器 设备 機械 設備",
    "time": "dauer zeit minuten stunden bearbeitungszeit durée temps tiempo duración minutos tempo duração durata "
    "minuti tijd duur tid czas minuty doba süre dakika время длительность минуты 时间 加工时间 工时 時間 加工時間",
    "piece-time": "stückzeit taktzeit",
    "quantity": "menge stückzahl stück anzahl losgröße quantité qté cantidad piezas quantidade quantità pezzi "
    "aantal antal ilość množství adet miktar количество 数量",
    "family": "familie gruppe famille familia famiglia rodzina",
    "route": "arbeitsplan gamme ruta rota roteiro percorso маршрут",
    "previous": "von",
    "next": "nach",
    "setup": "rüstzeit réglage preparación",
    "ignore": "bemerkung kunde cliente",
}
# A title that ends in one of these holds a measure or an identifier, and no time.
_MEASURES = (
    "length len width height depth thickness diameter radius area volume mass size gauge density temperature "
    "temp force pressure speed cost costs price value "
    "revenue profit margin rate quantity qty pieces pcs count year month week "
    "shift rank position score sku ean po zip id no nr num number key code ref revision version start end "
    "länge breite höhe tiefe dicke stärke durchmesser fläche volumen masse preis kosten nummer longueur largeur "
    "hauteur épaisseur diamètre prix coût largo ancho alto longitud altura espesor precio coste costo "
    "comprimento largura lunghezza larghezza altezza spessore prezzo lengte breedte hoogte dikte długość "
    "szerokość wysokość cena délka šířka uzunluk genişlik длина ширина высота цена"
)
_OTHER_UNITS = "mm cm km mm2 cm2 m2 m3 in inch ft g kg t lb lbs ml l eur usd gbp chf kw kwh rpm bar"
# What an export adds around a plain title, as in PlannedRunTime or OrderKey.
_QUALIFIERS = (
    "planned plan std standard estimated est expected target scheduled production prod sales customer"
)
_SUFFIXES = "key id no nr code number ref"
_DATE_WORDS = "date datum fecha data tarihi дата"
_PER_PIECE = re.compile(
    r"(\bper\b|\bpro\b|\bje\b|\bpar\b|\bpor\b|/) ?(piece|pc|pcs|unit|part|item|ea|each|stuck|stk|pieza|unidad)s?\b"
    r"|\beach\b"
)
_UNMARKED = str.maketrans({"ı": "i", "ł": "l", "ß": "ss", "ø": "o"})  # noqa: RUF001
_REMEMBERED = 1 << 14  # titles and names, as readers ask about each many times
# A single letter means this only where the other columns are not single letters too.
LETTERS = {"w": "weight", "d": "due", "r": "release", "j": "job"}
ROLES = tuple(_PATTERNS)
# The roles of a job's own numbers, each with the shops' argument and its name for people.
JOB_DATA = {
    "due": ("due", "due dates"),
    "release": ("release", "release dates"),
    "weight": ("weights", "weights"),
}


def plain(text: str) -> str:
    """In lower case, and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.lower().translate(_UNMARKED))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _without_brackets(title: str) -> str:
    return re.sub(r"[(\[][^()\[\]]*[)\]]", " ", title)


def words(title: str) -> list[str]:
    """Its plain words and numbers, also those of runTime2."""
    return re.findall(r"[^\W\d_]+|\d+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)))


@lru_cache(_REMEMBERED)
def key(title: str) -> str:
    """Without case, accents, punctuation, and a unit in brackets or at the end."""
    unit = r"(?<=[^\W_])[\s_]+(in[\s_]+)?(s|sec|min|mins|minutes|h|hrs|hours|days)\s*$"
    return re.sub(r"[\W_]", "", re.sub(unit, "", plain(_without_brackets(title))))


@lru_cache(_REMEMBERED)
def folded(name: str) -> str:
    """Equal for the spellings that people take for one name."""
    spaced = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
    number = re.fullmatch(r"0{0,20}(\d+)(\.0+)?", spaced)
    return number[1] if number else spaced


def is_per_piece(title: str) -> bool:
    return bool(_PER_PIECE.search(plain(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", title))))


_ANY_ROLE = re.compile("|".join(f"(?P<r{k}>{pattern})" for k, pattern in enumerate(_PATTERNS.values())))
_BY_WORD = {key(word): role for role, listed in _FOREIGN.items() for word in listed.split()}
_MEASURE_WORDS = {*plain(_MEASURES).split(), *_OTHER_UNITS.split()} - {"in", "t", "l", "g", "bar"}


def _exact_role(bare: str) -> str | None:
    match = _ANY_ROLE.fullmatch(bare)
    return _BY_WORD.get(bare) or (ROLES[int(str(match.lastgroup)[1:])] if match else None)


def _has_other_unit(title: str) -> bool:
    brackets = [plain(text).strip() for text in re.findall(r"[(\[]([^()\[\]]*)[)\]]", title)]
    return bool(re.search("[€$£¥%°]", title)) or any(text in _OTHER_UNITS.split() for text in brackets)


def _core_role(parts: list[str]) -> str | None:
    """Of a title without what an export adds around it."""
    while len(parts) > 1 and parts[0] in _QUALIFIERS.split() and parts[1] not in (*_SUFFIXES.split(), "name"):
        parts = parts[1:]
    role = _exact_role(key(" ".join(parts)))
    if role is None and len(parts) > 1 and parts[-1] in _SUFFIXES.split():
        role = _exact_role("".join(parts[:-1]))
    return role


def _date_role(parts: list[str]) -> str | None:
    """Of a longer title with a word such as due or date. No date is a machine's time."""
    is_date = not set(parts).isdisjoint(_DATE_WORDS.split())
    roles = {_exact_role(part + "date") or _exact_role(part) for part in parts if is_date}
    if "due" in parts or "deadline" in parts or (is_date and "due" in roles):
        return "due"
    if not is_date or (parts[0] == "date" and len(parts) == 2):  # a date coder is a machine
        return None
    return "release" if "release" in roles else "ignore"


@lru_cache(_REMEMBERED)
def role_of(title: str) -> str | None:
    """None for a title that may name a machine."""
    if title.strip() == "#":
        return "index"
    if _has_other_unit(title):
        return "ignore"
    if is_per_piece(title):
        what = _PER_PIECE.sub("", " ".join(words(_without_brackets(title).replace("/", " per "))))
        role = role_of(what) if what.strip() and not is_per_piece(what) else "time"
        return "piece-time" if role == "time" else role
    parts = words(_without_brackets(title))
    role = _exact_role(key(title)) or _core_role(parts) or _date_role(parts)
    # "Sheet length" is a measure, and "Cut to length" a machine.
    is_measure = bool(parts) and parts[-1] in _MEASURE_WORDS and "to" not in parts
    is_count = title.rstrip().endswith("#") or parts[:2] in (["no", "of"], ["number", "of"])
    is_setup = "setup" in parts[-2:] and parts[-1] in ("setup", "time")
    return role or ("setup" if is_setup else "ignore" if is_measure or is_count else None)
