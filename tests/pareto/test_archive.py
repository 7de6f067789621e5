import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import cases
import oracle
from gpushop.pareto.archive import LIMIT, Archive


@given(seed=cases.seeds, objectives=st.integers(1, 4), chunks=st.integers(1, 9))
def test_any_chunking_keeps_the_first_solution_of_each_front_point(seed, objectives, chunks):
    values, archive = np.random.default_rng(seed).integers(0, 9, (80, objectives)), Archive(objectives)
    for rows in np.array_split(np.arange(80), chunks):
        archive.offer(values[rows], rows[:, None].__getitem__)
    assert archive.values.tolist() == oracle.front(values.tolist())
    assert archive.solutions[:, 0].tolist() == [
        values.tolist().index(point) for point in archive.values.tolist()
    ]


def test_thinning_bounds_the_size_and_keeps_the_best_of_each_objective():
    values = np.random.default_rng(0).integers(0, 10**6, (3 * LIMIT, 3))
    values[:, 2] = 2 * 10**6 - values[:, :2].sum(axis=1)
    archive = Archive(3)
    archive.offer(values, values.__getitem__)
    archive.thin()
    assert LIMIT // 2 < len(archive) <= LIMIT
    assert (archive.values.min(axis=0) == values.min(axis=0)).all()
    assert (archive.values == archive.solutions).all()
