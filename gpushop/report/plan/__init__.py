"""What `gpushop plan` writes for people: the workbook that they print, and the page."""

from .page import write_plan_page
from .workbook import write_plan_workbook

__all__ = ["write_plan_page", "write_plan_workbook"]
