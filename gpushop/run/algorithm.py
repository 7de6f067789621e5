"""An algorithm is a dataclass of parameters, a state made of arrays, and a step."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np

from ..errors import unknown
from ..shops.encoding import RULES, Encoding, JobOrderEncoding
from ..shops.shop import Shop
from .context import Run
from .parameters import choice

State = dict[str, np.ndarray]


@dataclass(frozen=True)
class Algorithm(ABC):
    objectives: ClassVar[tuple[str, ...] | None] = None  # the paper's own
    encoding: ClassVar[type] = Encoding  # that it can work on
    # The paper's own budget. It ends a run that has none, if the default time limit does not come first.
    generations: ClassVar[int | None] = None
    evaluations: ClassVar[int | None] = None

    def default_objectives(self, shop: Shop) -> tuple[str, ...] | None:
        return self.objectives

    @classmethod
    def configured(cls, name: str, params: Mapping[str, Any]) -> Self:
        """With checked parameters, which may be text from the command line."""
        readers = {parameter.name: parameter.metadata["read"] for parameter in fields(cls)}
        for key in params:
            if key not in readers:
                raise unknown(f"{name} parameter", key, readers)
        return cls(**{key: readers[key](f"The parameter {key}", value) for key, value in params.items()})

    @classmethod
    def completed(cls, saved: Mapping[str, Any]) -> dict[str, Any]:
        """The parameters of a saved run. One that was added since has its default."""
        return asdict(cls()) | dict(saved)

    @abstractmethod
    def start(self, run: Run) -> State:
        """The first state. It offers at least one solution."""

    @abstractmethod
    def step(self, run: Run, state: State) -> State:
        """One generation. `Stop` may end it at any call to the run."""


@dataclass(frozen=True)
class Dispatching(Algorithm):
    """One that can run on hybrid flow shops, under one rule for their later stages."""

    dispatch: str = choice(*RULES)


@dataclass(frozen=True)
class OrderAlgorithm(Dispatching):
    """One that needs solutions to be job orders."""

    encoding = JobOrderEncoding
