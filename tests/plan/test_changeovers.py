"""Changeovers as lists and as matrices, with their defaults and their gaps."""

import pytest

from workbooks import TWO_PRODUCTS, small, warned


def changeover(shop, machine, previous, following):
    """Between the first operations of two jobs."""
    return shop.setups[
        shop.machine_names.index(machine), shop.families[previous][0], shop.families[following][0]
    ]


@pytest.mark.parametrize(
    "sheets, on_y",
    [
        ({"Changeovers": [["", "P", "Q"], ["P", 1, 20], ["Q", 30, "-"]]}, 20),
        ({"Changeovers": [["From \\ To", "Q", "P"], ["P", 20, 1], ["Q", "x", 30]]}, 20),
        ({"Setups": [["To / From", "P", "Q"], ["P", 1, 30], ["Q", 20, 0]]}, 20),
        ({"Changeovers": [["Work centre", "From", "P", "Q"], ["X", "P", 1, 20], ["X", "Q", 30, 0]]}, 0),
        ({"Changeovers": [["X", "P", "Q"], ["P", 1, 20], ["Q", 30, 0]]}, 0),
        ({"Changeovers X": [["", "P", "Q"], ["P", 1, 20], ["Q", 30, 0]]}, 0),
        (
            {
                "Changeovers": [
                    ["X"],
                    ["", "P", "Q"],
                    ["P", 1, 20],
                    ["Q", 30],
                    ["Y"],
                    ["", "P", "Q"],
                    ["P", 0, 7],
                ]
            },
            7,
        ),
        ({"Changeovers": "Work centre,From,To,Minutes\nY,P,Q,7\nSaw,P,Q,20\n,P,Q,99\n,Q,P,30\n,p,p,1"}, 7),
    ],
)
def test_changeovers_as_lists_and_matrices(read, sheets, on_y):
    shop = read(small(**TWO_PRODUCTS, **sheets), "plant.xlsx").shop
    assert [changeover(shop, "X", *pair) for pair in ((0, 0), (0, 1), (1, 0), (1, 1))] == [1, 20, 30, 0]
    assert changeover(shop, "Y", 0, 1) == on_y


def test_a_matrix_of_numbered_families(read):
    routings = "Product,Step,Work centre,Fixed minutes,Family\nP,1,Saw,5,1\nQ,1,Saw,5,2"
    book = small(**TWO_PRODUCTS | {"Routings": routings}, Changeovers=[["", 1, 2], [1, 1, 1], [2, 2, 0]])
    shop = read(book, "plant.xlsx").shop
    assert [changeover(shop, "X", *pair) for pair in ((0, 0), (0, 1), (1, 0), (1, 1))] == [1, 1, 2, 0]


def test_families_without_changeovers_take_no_room(read):
    products = [f"P{n}" for n in range(50)]
    book = small(
        Orders=[{"Order": product, "Product": product} for product in products],
        Routings=[{"Product": product, "Step": 1, "Machine": "M", "Fixed": 5} for product in products],
        Changeovers="From,To,Minutes\nP0,P1,9\nP0,P1x,9",
    )
    plant = read(book)
    assert plant.shop.setups.shape == (1, 3, 3)
    assert warned(plant, "Changeovers!B3", "'P1x'", "Did you mean 'P1'?")


COLOURS = {
    "Orders": "Order,Product\nR,Red\nB,Blue\nW,White",
    "Routings": "Product,Step,Machine,Fixed\nRed,1,M,5\nBlue,1,M,5\nWhite,1,M,5",
}


@pytest.mark.parametrize(
    "changeovers, minutes, named",
    [
        ("*,*,20", [[0, 20, 20], [20, 0, 20], [20, 20, 0]], ""),
        ("*,*,20\n*,White,60\nRed,*,30\nBlue,White,5", [[0, 30, 60], [20, 0, 5], [20, 20, 0]], ""),
        ("any,any,0\nRed,Blue,9", [[0, 9, 0], [0, 0, 0], [0, 0, 0]], ""),
        ("Red,Blue,9\nBlue,Red,8", [[0, 9, 0], [8, 0, 0], [0, 0, 0]], "W"),
        ("Red,*,9\nBlue,*,8\nWhite,Red,7", [[0, 9, 9], [8, 0, 8], [7, 0, 0]], "B"),
    ],
)
def test_default_changeovers_and_those_that_are_missing(read, changeovers, minutes, named):
    plant = read(small(**COLOURS, Changeovers="From,To,Minutes\n" + changeovers))
    families = [own[0] for own in plant.shop.families]
    assert (plant.shop.setups[0][families][:, families].tolist(), warned(plant)) == (minutes, list(named))


def test_a_default_in_a_matrix_also_follows_a_mounted_family_that_no_order_has(read):
    plant = read(
        small(**COLOURS, Machines="Machine,Mounted\nM,Green", Changeovers=[["From", "*"], ["*", 20]])
    )
    assert plant.shop.setups[0, plant.shop.mounted[0], plant.shop.families[0][0]] == 20
