import pytest

from gpushop.plan.old_plan import OldPlan
from gpushop.plan.planning import make_plan
from gpushop.run.budget import Budget
from workbooks import START, plant_of


@pytest.fixture
def read(tmp_path):
    return lambda book, name="plant", **options: plant_of(book, tmp_path / name, **options)


@pytest.fixture
def planned(tmp_path):
    def plan(book, start=START, old=None, generations=8, seed=0, uses_history=True, **options):
        plant = plant_of(book, tmp_path / "plant", start, old.result if old and uses_history else None)
        old = old and OldPlan(old.result, plant, "old")
        return make_plan(plant, budget=Budget(generations=generations), seed=seed, old=old, **options)

    return plan
