"""Recognises the labels of rows that sum up other rows."""

from ...shops.titles import role_of


def is_total(label: str) -> bool:
    """Whether the label is a word such as Total or Sum. With a number at its end, it is a name."""
    return bool(label) and not label[-1].isdigit() and role_of(label) == "total"


def says_total(cells: list[str]) -> bool:
    """Whether any word in the row does, as in "Shelf total"."""
    return any(is_total(word) for cell in cells for word in cell.split())
