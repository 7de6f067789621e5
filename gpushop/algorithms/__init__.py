"""The papers' algorithms, a file each."""

from ..run.algorithm import Algorithm
from .boga import Boga
from .ga_hill import GaHill
from .ga_tabu import GaTabu
from .htga import Htga
from .mogls import Mogls
from .nsga2 import Nsga2
from .spea2 import Spea2
from .spga import Mgspga, Spga

PUBLISHED: dict[str, type[Algorithm]] = {
    "htga": Htga,
    "boga": Boga,
    "ga-tabu": GaTabu,
    "spga": Spga,
    "mgspga": Mgspga,
    "ga-hill": GaHill,
    "nsga2": Nsga2,
    "spea2": Spea2,
    "mogls": Mogls,
}
