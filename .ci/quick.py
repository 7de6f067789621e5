"""Runs the linters, and the quick tests of what has changed since a commit, by default since the last one.

    python .ci/quick.py [COMMIT]

Nearly every test reaches nearly every module through `solve` or the command, so imports alone would select them all.
A changed file selects the tests of its folder, those that import it by name, and its own doctests.
"""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
LINTERS = ["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"]
SEEDED = "run/test_seeded_fronts.py"
# What tests a folder, beside the folder of the same name under tests/.
FURTHER_TESTS = {
    "gpushop/algorithms": [SEEDED],
    "gpushop/auto": [SEEDED],
    "gpushop/for_pymoo": ["test_pymoo.py"],
    "gpushop/io/plant": ["plan"],
    "gpushop/operators": ["algorithms", SEEDED],
    "gpushop/run": ["releases"],
    "kernels": ["kernels", "evaluation", "shops", SEEDED],
    "tests/releases": ["releases"],
    "tests/samples": ["run"],
}
EVERYTHING = (
    "pyproject.toml",
    "tests/conftest.py",
    "tests/compiling.py",
)  # a change here selects all quick tests


def changed_files(commit: str) -> list[Path]:
    lines = (
        ["git", "diff", "--name-only", "-z", commit],
        ["git", "ls-files", "--others", "--exclude-standard", "-z"],
    )
    names = "".join(subprocess.check_output(line, cwd=ROOT, text=True) for line in lines)
    return [Path(name) for name in names.split("\0") if name]


def importers(path: Path) -> list[Path]:
    """The test files that import this module, or something from it."""
    parts = path.with_suffix("").parts[path.parts[0] != "gpushop" :]
    *package, name = [part for part in parts if part != "__init__"] or ["gpushop"]
    module = re.escape(".".join([*package, name]))
    statement = re.compile(
        rf"(import|from) {module}\b|from {re.escape('.'.join(package))} import .*\b{name}\b"
    )
    tests = (ROOT / "tests").rglob("test_*.py")
    return [test.relative_to(ROOT) for test in tests if statement.search(test.read_text())]


def tests_of(path: Path) -> list[Path]:
    if path.as_posix() in EVERYTHING:
        return [Path("tests"), Path("gpushop")]
    found = [
        Path("tests", each)
        for folder, own in FURTHER_TESTS.items()
        if path.is_relative_to(folder)
        for each in own
    ]
    if path.parts[0] == "gpushop" and len(path.parts) > 2:
        found.append(Path("tests", path.parts[1]))
    if path.suffix == ".py" and path.parts[0] in ("gpushop", "kernels", "tests"):
        is_collected = path.parts[0] == "gpushop" or path.name.startswith("test_")
        found += [*importers(path), *[path] * is_collected]
    return found


def main() -> int:
    paths = {test for path in changed_files(*sys.argv[1:] or ["HEAD"]) for test in tests_of(path)}
    tests = sorted(str(path) for path in paths if (ROOT / path).exists() and paths.isdisjoint(path.parents))
    statuses = [subprocess.run(line, cwd=ROOT).returncode for line in LINTERS]
    print("Tests:", " ".join(tests) or "none", flush=True)
    if tests:
        line = ["pytest", "-q", "-n", "2", "--dist", "loadfile", "-m", "not slow and not gpu", *tests]
        status = subprocess.run(line, cwd=ROOT).returncode
        statuses.append(0 if status == 5 else status)  # 5 says that the files hold no quick test
    return max(statuses)


if __name__ == "__main__":
    sys.exit(main())
