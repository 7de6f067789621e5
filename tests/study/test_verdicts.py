"""Which algorithm a study's report calls the better."""

import numpy as np
import pytest

from gpushop.study.running import Record
from gpushop.study.summary import rank_tests


def sections(ratios):
    """From the hypervolume ratios by instance and label."""
    rows = (
        {"instance": instance, "label": label, "hypervolume_ratio": ratio}
        for instance, labels in ratios.items()
        for label, own in labels.items()
        for ratio in own
    )
    return rank_tests([Record(row, np.zeros((1, 1)), ("makespan",)) for row in rows])


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    "good, poor",
    [
        ([1.0] * 20, [1.0] * 11 + [0.5] * 9),  # the medians tie
        ([0.5] * 16 + [0.9] * 14, [0.1] * 14 + [0.6] * 16),  # the poor one has the higher median
    ],
)
def test_the_winner_on_an_instance_follows_from_the_ranks(good, poor, step):
    (section,) = sections({"shop": dict([("good", good), ("poor", poor)][::step])})
    assert section.rows[1][-1] == "good"


@pytest.mark.parametrize("step", [1, -1])
def test_the_winner_across_instances_follows_from_the_signed_ranks(step):
    """The poor one wins more of them, each by a hair."""
    gaps = [-1e-4 * i for i in range(1, 52)] + [0.1 + 1e-3 * i for i in range(49)]
    ratios = {str(i): dict([("good", [0.5 + gap]), ("poor", [0.5])][::step]) for i, gap in enumerate(gaps)}
    assert "good is better" in sections(ratios)[0].remark
