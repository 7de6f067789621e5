"""Makespans of no-wait and blocking flow shops, against the best known for Taillard's instances.

python benchmarks/transfer_quality.py --data FOLDER [--only no-wait] [--instances ta031 ta091]
"""

import gpushop
from quality import best_known, makespans, options

TARGETS = {"no-wait": 0.3, "blocking": 0.7}  # mean percentage above the best known
INSTANCES = ["ta041", "ta051", "ta081", "ta101", "ta111"]


def main():
    instances = {"nargs": "+", "default": INSTANCES, "metavar": "NAME", "help": "from ta001 to ta120"}
    settings = options(__doc__, list(TARGETS), instances=instances)
    for transfer in settings.only:
        best = best_known(settings.data / f"taillard/best_makespan_{transfer.replace('-', '_')}.csv")
        shops = [gpushop.read(name, transfer=transfer) for name in settings.instances]
        makespans(
            settings, f"{transfer} makespan", [(shop, best[shop.name]) for shop in shops], TARGETS[transfer]
        )


if __name__ == "__main__":
    main()
