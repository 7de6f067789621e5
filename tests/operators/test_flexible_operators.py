"""The operators on a flexible job shop's solutions, and the keys through which other libraries reach any solution."""

import numpy as np

import cases
import gpushop
from gpushop.operators import flexible
from gpushop.operators.variation import variation_of
from gpushop.shops.interface import data_of
from steps import rows_of

EITHER = {0: 1, 1: 1, 2: 1}
SHOP = gpushop.FlexibleJobShop([[EITHER], [EITHER], [EITHER]])
FIRST, SECOND = (0, 0, 0, 0, 1, 2), (1, 1, 1, 2, 1, 0)


def test_a_mutation_changes_one_machine_or_the_sequence_or_both():
    mutants = flexible.mutate(np.random.default_rng(0), data_of(SHOP), np.tile(FIRST, (3000, 1)))
    machines, is_moved = (mutants[:, :3] != 0).sum(axis=1), (mutants[:, 3:] != FIRST[3:]).any(axis=1)
    assert machines.max() == 1
    # Two of the three kinds draw a machine, and a third of those draws give the old one.
    np.testing.assert_allclose([machines.mean(), is_moved.mean()], [4 / 9, 2 / 3], atol=0.03)


def test_a_blend_takes_its_starts_and_its_machines_in_one_share_from_the_first_parent(monkeypatch):
    monkeypatch.setattr(flexible, "BLEND_SHARES", (0.75, 0.75))
    parents, starts = (
        np.tile([FIRST, SECOND], (2000, 1, 1)),
        np.tile([[0, 10, 20], [70, 20, 0]], (2000, 1, 1)),
    )
    children = flexible.blend(np.random.default_rng(0), data_of(SHOP), parents, starts)
    assert set(rows_of(children[:, 3:])) == {(1, 2, 0)}  # at 17.5, 12.5 and 15
    np.testing.assert_allclose((children[:, :3] == 0).mean(), 0.75, atol=0.02)


def test_no_sequence_beats_the_work_of_a_machine_or_of_a_job():
    data = data_of(gpushop.FlexibleJobShop([[{0: 4}, {1: 4}], [{0: 20, 2: 1}]], release=[3, 0]))
    solutions = np.array([[0, 1, 0, 0, 0, 1], [0, 1, 2, 0, 0, 1]])
    assert flexible.least_makespans(data, solutions, flexible.processing_times(data, solutions)).tolist() == [
        24,
        11,
    ]


def swapped_sequences(shop, solution):
    data, solutions = data_of(shop), np.array([solution], np.uint16)
    schedule = shop.schedule(*solutions[0].reshape(2, -1))
    ends = schedule["end"][np.lexsort((schedule["operation"], schedule["job"]))][None]
    swaps = flexible.critical_swaps(data, solutions, flexible.processing_times(data, solutions), ends)
    return [row[data.operations :] for neighbours, _ in swaps for row in rows_of(neighbours)]


def test_a_critical_path_leads_through_the_part_that_is_ready_last_with_its_lag():
    # Job 4 waits for 1 and 3. Job 3 ends later, but 1 has a lag, so the queue on machine 0 is the critical one.
    jobs = [[{0: 2}], [{0: 2}], [{1: 3}], [{1: 3}], [{2: 1}]]
    shop = gpushop.FlexibleJobShop(jobs, after={4: [3, 1]}, lags={1: [5]})
    (sequence,) = swapped_sequences(shop, [0, 0, 1, 1, 2, 0, 1, 2, 3, 4])
    assert sequence.index(1) < sequence.index(0) and sequence.index(2) < sequence.index(3)


def test_a_critical_path_leads_through_a_lag_within_a_job():
    # Job 1 arrives at machine 1 at 9, after its lag, so job 2 does not hold it up there.
    shop = gpushop.FlexibleJobShop([[{0: 2}], [{0: 2}, {1: 1}], [{1: 6}]], lags={1: [5, 0]})
    (sequence,) = swapped_sequences(shop, [0, 0, 1, 1, 0, 1, 2, 1])
    assert sequence.index(1) < sequence.index(0)


def test_with_setups_a_swap_inside_a_block_counts_too():
    jobs, solution = [[{0: 1}]] * 4, [0, 0, 0, 0, 0, 1, 2, 3]
    assert len(swapped_sequences(gpushop.FlexibleJobShop(jobs), solution)) == 2
    assert (
        len(swapped_sequences(gpushop.FlexibleJobShop(jobs, setups=np.ones((1, 4, 4), int)), solution)) == 3
    )


def test_offspring_keep_a_plants_rules():
    variation, rng = variation_of(cases.plant(0, 7, 3)), np.random.default_rng(0)
    children = variation.offspring(rng, variation.random(rng, 200).reshape(100, 2, -1), 1, 1)
    assert (variation.mended(children.copy()) == children).all()


def test_keys_sort_the_jobs_unless_they_are_an_order_already():
    variation = variation_of(gpushop.FlowShop([[1], [1], [1]]))
    assert variation.key_limits().tolist() == [2, 2, 2]
    assert rows_of(variation.from_keys(np.array([[1, 2, 0], [1, 1.5, 0], [0.1, 2, 1]]))) == [
        (1, 2, 0),
        (2, 0, 1),
        (0, 2, 1),
    ]


def test_the_options_of_an_operation_share_the_range_of_its_key():
    variation = variation_of(gpushop.FlexibleJobShop([[{1: 1, 4: 1}], [{0: 1, 2: 1, 3: 1}], [{4: 1}]]))
    assert variation.key_limits().tolist() == [4, 4, 4, 2, 2, 2]
    keys = np.array(
        [
            [1.9, 1.4, 0, 0.5, 0.1, 2],
            [2.1, 4, 4, 1, 2, 0],
            [0, 2, 4, 1, 2, 0],
            [1, 0, 4, 1, 2, 0],
            [1, 3, 4, 1, 1, 0],
        ]
    )
    assert rows_of(variation.from_keys(keys)) == [
        (1, 2, 4, 1, 0, 2),
        (4, 3, 4, 2, 0, 1),
        (1, 2, 4, 2, 0, 1),  # the first operation has no machine 0
        (1, 0, 4, 1, 2, 0),  # a solution stands for itself
        (1, 3, 4, 2, 0, 1),
    ]
