"""A new objective needs only its definition: any terms give the right values on every back end."""

from dataclasses import replace

import numpy as np
import pytest

import cases
from gpushop.evaluation import backends
from gpushop.operators.variation import variation_of
from gpushop.shops.interface import data_of, encoding_of
from gpushop_kernels.model import objectives as terms
from gpushop_kernels.model.calls import Call

SHOPS = {
    "flow": cases.flow_shop(0, 9, 3, release=True),
    "hybrid": cases.hybrid_shop(0, 9, 3, release=True),
    "flexible": cases.flexible_shop(0, 7, 3, release=True),
}


def quantities(shop, schedule):
    ends = np.array(
        [max([shop.release[j], *schedule["end"][schedule["job"] == j]]) for j in range(len(shop.due))]
    )
    return {
        terms.COMPLETION: ends,
        terms.FLOW_TIME: ends - shop.release,
        terms.TARDINESS: (ends - shop.due).clip(0),
        terms.EARLINESS: (shop.due - ends).clip(0),
        terms.IS_TARDY: 1 * (ends > shop.due),
    }


@pytest.mark.parametrize("kind", SHOPS)
@pytest.mark.parametrize("quantity", sorted(terms.JOB_QUANTITIES))
@pytest.mark.variants
def test_every_term_of_a_job_quantity(backend, kind, quantity):
    shop, largest, total = SHOPS[kind], terms.largest(quantity), terms.total(quantity)
    defined = (largest,), (total,), (terms.weighted(total),), (terms.weighted(largest), terms.weighted(total))
    data = replace(data_of(shop), objectives=tuple(terms.Objective("new", "New", each) for each in defined))
    chromosomes, encoding = variation_of(shop).random(np.random.default_rng(0), 5), encoding_of(shop)
    kernels = backends.build(backend, data, 1)
    got = kernels.values(Call("population", (chromosomes, False)))
    for solution, values in zip(encoding.pack(chromosomes, np.zeros(5, int)), got.tolist(), strict=True):
        each = quantities(shop, encoding.schedule(solution))[quantity]
        assert values == [
            each.max(),
            each.sum(),
            each @ shop.weights,
            (each * shop.weights).max() + each @ shop.weights,
        ]
    assert got.max() <= data.bound
