import json

import pytest

import seeded


@pytest.mark.parametrize("name", seeded.runs())
def test_a_seed_and_a_work_budget_give_the_recorded_front(name):
    assert seeded.outcome(*seeded.runs()[name]) == json.loads(seeded.RECORD.read_text())[name]
