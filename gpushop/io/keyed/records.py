"""Lists of JSON objects, for jobs or operations, as the rows of a table."""

from typing import Any

from ...shops.titles import role_of

_Row = dict[str, Any]


def are_records(value: Any) -> bool:
    """A list of objects, or of lists of them; or an object that has one, or a list, for each name."""
    if isinstance(value, dict):
        return bool(value) and all(isinstance(part, dict | list) for part in value.values())
    if not isinstance(value, list) or not value:
        return False
    return all(isinstance(part, dict) or (isinstance(part, list) and are_records(part)) for part in value)


def _text(value: Any) -> Any:
    """A list becomes a cell such as people write: 14; 6; 23, or [[2, 14], [1, 6]]."""
    if not isinstance(value, list):
        return value
    return str(value) if any(isinstance(part, list) for part in value) else "; ".join(map(str, value))


def _has(row: _Row, role: str) -> bool:
    return any(role_of(key) == role for key in row)


def _steps(value: Any) -> list[_Row]:
    """The rows of a list of steps, each of which may have a list of alternatives."""
    rows = []
    for number, step in enumerate(value.values() if isinstance(value, dict) else value, 1):
        own = (
            [row for choice in step for row in _rows(choice)]
            if are_records(step) and isinstance(step, list)
            else _rows(step)
        )
        for row in own:
            named = {
                f"step {key}" if key.lower() in ("id", "name") else key: cell for key, cell in row.items()
            }
            rows.append(named if _has(named, "step") else {"step": number} | named)
    return rows


def _rows(record: Any, *, is_job: bool = False) -> list[_Row]:
    """Its own values, repeated for each record that it lists."""
    if not isinstance(record, dict):
        record = {
            "route"
            if isinstance(record, list) and any(isinstance(part, list | dict) for part in record)
            else "times": record
        }
    own, inner = dict[str, Any](), [dict[str, Any]()]
    for key, value in record.items():
        if are_records(value) and inner == [{}]:
            parts = value.values() if isinstance(value, dict) else value
            inner = _steps(value) if is_job else [row for part in parts for row in _rows(part)]
        elif isinstance(value, dict) and not is_job:  # the machines that can do a step, and their times
            inner = [{"machine": machine, "time": _text(time)} for machine, time in value.items()] or inner
        elif isinstance(value, dict):
            own |= {name: _text(part) for name, part in value.items()}
        else:
            own[key] = _text(value)
    return [
        own | {f"{key} of the step" if key in own else key: cell for key, cell in row.items()}
        for row in inner
    ]


def record_rows(records: Any) -> list[list[Any]]:
    """With a header. Jobs without a name get their number."""
    named = records.items() if isinstance(records, dict) else enumerate(records, 1)
    rows = []
    for name, record in named:
        for row in _rows(record, is_job=True):
            rows.append(row if _has(row, "job") else {"job": name} | row)
    titles = list(dict.fromkeys(key for row in rows for key in row))
    return [titles, *([row.get(title) for title in titles] for row in rows)]
