"""The instances that have a name and need no file."""

import numpy as np

from ..shops.flow import FlowShop
from ..shops.shop import Shop
from . import kacem

# Taillard (1993): the seeds of ten instances for each number of jobs and machines.
_SEEDS = {
    (20, 5): (
        873654221, 379008056, 1866992158, 216771124, 495070989,
        402959317, 1369363414, 2021925980, 573109518, 88325120,
    ),
    (20, 10): (
        587595453, 1401007982, 873136276, 268827376, 1634173168,
        691823909, 73807235, 1273398721, 2065119309, 1672900551,
    ),
    (20, 20): (
        479340445, 268827376, 1958948863, 918272953, 555010963,
        2010851491, 1519833303, 1748670931, 1923497586, 1829909967,
    ),
    (50, 5): (
        1328042058, 200382020, 496319842, 1203030903, 1730708564,
        450926852, 1303135678, 1273398721, 587288402, 248421594,
    ),
    (50, 10): (
        1958948863, 575633267, 655816003, 1977864101, 93805469,
        1803345551, 49612559, 1899802599, 2013025619, 578962478,
    ),
    (50, 20): (
        1539989115, 691823909, 655816003, 1315102446, 1949668355,
        1923497586, 1805594913, 1861070898, 715643788, 464843328,
    ),
    (100, 5): (
        896678084, 1179439976, 1122278347, 416756875, 267829958,
        1835213917, 1328833962, 1418570761, 161033112, 304212574,
    ),
    (100, 10): (
        1539989115, 655816003, 960914243, 1915696806, 2013025619,
        1168140026, 1923497586, 167698528, 1528387973, 993794175,
    ),
    (100, 20): (
        450926852, 1462772409, 1021685265, 83696007, 508154254,
        1861070898, 26482542, 444956424, 2115448041, 118254244,
    ),
    (200, 10): (
        471503978, 1215892992, 135346136, 1602504050, 160037322,
        551454346, 519485142, 383947510, 1968171878, 540872513,
    ),
    (200, 20): (
        2013025619, 475051709, 914834335, 810642687, 1019331795,
        2056065863, 1342855162, 1325809384, 1988803007, 765656702,
    ),
    (500, 20): (
        1368624604, 450181436, 1927888393, 1759567256, 606425239,
        19268348, 1298201670, 2041736264, 379756761, 28837162,
    ),
}  # fmt: skip
_TAILLARD = {
    f"ta{number:03}": instance
    for number, instance in enumerate(((*size, seed) for size, seeds in _SEEDS.items() for seed in seeds), 1)
}
SUMMARY = "yang10x5, ho5x4, ta001 to ta120, kacem4x5, kacem8x8, kacem15x10"


def taillard_name(jobs: int, machines: int, seed: int) -> str | None:
    return next((name for name, instance in _TAILLARD.items() if instance == (jobs, machines, seed)), None)


def _taillard_times(jobs: int, machines: int, seed: int) -> np.ndarray:
    """Uniform times from 1 to 99, drawn machine by machine from a Lehmer generator."""
    modulus, draws = 2**31 - 1, []
    for _ in range(jobs * machines):
        seed = seed * 16807 % modulus
        draws.append(1 + seed * 99 // modulus)
    return np.reshape(draws, (machines, jobs)).T


def _yang10x5() -> Shop:
    """Table 7 of Yang, Chou and Chang (2013)."""
    times = [
        [32, 21, 10, 51, 33],
        [1, 27, 42, 19, 45],
        [61, 87, 66, 23, 58],
        [42, 45, 75, 85, 97],
        [62, 59, 41, 86, 91],
        [61, 24, 24, 81, 85],
        [3, 71, 3, 93, 30],
        [97, 34, 36, 31, 38],
        [26, 20, 85, 75, 17],
        [9, 28, 74, 23, 51],
    ]
    return FlowShop(times, due=[674, 396, 431, 369, 626, 597, 790, 437, 656, 780], name="yang10x5")


def _ho5x4() -> Shop:
    """The example of Ho and Chang, as Table 1 of Shahsavari Pour et al. (2013) prints it."""
    times = [[31, 41, 25, 30], [19, 55, 3, 34], [23, 42, 27, 6], [13, 22, 14, 13], [33, 5, 57, 19]]
    return FlowShop(times, name="ho5x4")


_PRINTED = {"yang10x5": _yang10x5, "ho5x4": _ho5x4}


def find(name: str) -> Shop | None:
    name = name.lower()
    if name in _TAILLARD:
        return FlowShop(_taillard_times(*_TAILLARD[name]), name=name)
    if name in kacem.TABLES:
        return kacem.build(name)
    return _PRINTED[name]() if name in _PRINTED else None
