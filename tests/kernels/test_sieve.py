"""Every back end passes on the same survivors of a batch as a look at all its values does."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cases
from gpushop.evaluation.batches import AdjacentSwaps, Insertions, Population, Swaps, Trials
from gpushop.operators.orthogonal import two_level_array
from gpushop.pareto.dominance import front_indices
from gpushop_kernels.model.calls import Sieve

KINDS = {
    "population": lambda orders: Population(orders.repeat(3, axis=0)),
    "trials": lambda orders: Trials(
        np.stack([orders, orders[::-1]], 1), orders, two_level_array(orders.shape[1])
    ),
    "insertions": Insertions,
    "swaps": lambda orders: Swaps(orders[:2]),
    "adjacent_swaps": AdjacentSwaps,
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "longest",
    [
        pytest.param(cases.NARROW, id="narrow", marks=pytest.mark.narrow),
        pytest.param(cases.EVERY_WIDTH, id="wide", marks=pytest.mark.slow),
    ],
)
@given(
    drawn=st.data(),
    names=cases.objective_sets,
    seed=cases.seeds,
    best=st.sampled_from([0, 1, 1, 4, 60]),
)
def test_survivors(backend, kind, longest, drawn, names, seed, best):
    shop = drawn.draw(cases.flow_shops(longest, cases.SIZES[2:]))
    rng, batch = (
        np.random.default_rng(seed),
        KINDS[kind](cases.orders(seed, 8, len(shop.due)).astype(np.uint16)),
    )
    call = batch.call(1, batch.items)
    values = cases.kernels(shop, names, "numpy").values(call)
    items, slots = np.divmod(np.arange((batch.items - 1) * batch.width), batch.width)
    indices = np.flatnonzero(slots > (items + 1) % (batch.length - 1) if kind == "swaps" else slots >= 0)
    some = values[:: len(values) // 2 + 1]
    front, size = some[front_indices(some)], 2 if best == 1 else batch.items
    sieve = Sieve(front, rng.integers(0, 3, (batch.items // size, len(names))), size, 1, best, seed % 2 == 1)

    uncovered, contenders, kept = cases.kernels(shop, names, backend).sift(call, sieve)
    is_uncovered = ~(front[:, None] <= values).all(axis=2).any(axis=0)
    assert uncovered.indices.tolist() == indices[is_uncovered].tolist()
    assert np.array_equal(kept, values) if sieve.keeps_all else kept is None
    for found in uncovered, contenders:
        assert (np.diff(found.indices) > 0).all()
        assert np.array_equal(found.values, values[np.searchsorted(indices, found.indices)])
    for group, weights in enumerate(sieve.weights):
        own = (items[indices] + 1) // size == group
        winners = indices[own][np.argsort(values[own] @ weights, kind="stable")[:best]]
        assert set(winners) <= set(contenders.indices)
