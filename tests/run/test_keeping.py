"""Checkpoints, and starting from earlier work."""

import shutil
from pathlib import Path

import pytest

import cases
import gpushop
import oracle
from gpushop.run.audit import audit
from gpushop.run.checkpoint import load_checkpoint
from gpushop.solving import fitting
from gpushop.version import Version

SHOPS = (
    cases.flow_shop(0, 14, 4),
    cases.hybrid_shop(0, 12, 3, setups="waiting"),
    cases.flexible_shop(0, 6, 4),
    cases.plant(1, 9, 4),
)
every_run = pytest.mark.parametrize(
    "shop, algorithm",
    [(shop, name) for shop in SHOPS for name in fitting(shop)],
    ids=lambda x: getattr(x, "kind", x),
)


@every_run
def test_resumed_runs_end_on_the_front_of_an_unbroken_one(shop, algorithm, tmp_path, monkeypatch):
    params = {"mgspga": {"interval": 2}, "ga-hill": {"population": 20}}.get(algorithm)
    settings = {"algorithm": algorithm, "params": params}
    unbroken = gpushop.solve(shop, generations=12, seed=3, **settings)
    monkeypatch.setattr("gpushop.run.monitor.REPORT_SECONDS", 0)
    settings |= {"checkpoint": tmp_path / "run.npz", "resume": True}
    for share in 0.2, 0.5, 0.8:
        limit = share * unbroken.evaluations
        broken = gpushop.solve(
            shop, generations=12, seed=3, callback=lambda p, at=limit: p.evaluations > at, **settings
        )
    resumed = gpushop.solve(shop, **settings)
    assert broken.evaluations <= resumed.evaluations == unbroken.evaluations
    assert cases.solutions(resumed) == cases.solutions(unbroken)


def test_the_sample_of_format_version_1_resumes(tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "samples/checkpoint_v1.npz", tmp_path)
    result = gpushop.solve(gpushop.read("ta001"), generations=20, checkpoint=path, resume=True)
    assert (result.generations, result.seed, audit(result)) == (20, 1, [])


def test_the_samples_of_format_version_2_resume(tmp_path):
    samples = Path(__file__).parents[1] / "samples"
    shop, path = (
        gpushop.read(samples / "instance_v2.json"),
        shutil.copy(samples / "checkpoint_v2.npz", tmp_path),
    )
    result = gpushop.solve(
        shop, ["weighted_tardiness", "total_setup_time"], generations=40, checkpoint=path, resume=True
    )
    assert (result.generations, result.seed, audit(result)) == (40, 1, [])


def test_the_sample_of_format_version_3_resumes(tmp_path):
    samples = Path(__file__).parents[1] / "samples"
    saved, path = (
        gpushop.load(samples / "result_v5_plant.json"),
        shutil.copy(samples / "checkpoint_v3.npz", tmp_path),
    )
    settings = {"params": {"population": 8}, "checkpoint": path, "resume": True}
    result = gpushop.solve(saved.shop, saved.objectives, "nsga2", generations=4, **settings)
    assert (gpushop.indicators.coverage(result.front, saved.front), audit(result)) == (1, [])


@pytest.mark.parametrize(
    "damage, change, message",
    [
        (lambda raw: raw[: len(raw) // 2], {}, "damaged"),
        (lambda raw: raw[:200] + bytes([raw[200] ^ 1]) + raw[201:], {}, "damaged"),
        (lambda raw: b"", {}, "damaged"),
        (bytes, {"shop": cases.flow_shop(1, 14, 4)}, "another shop"),
        (bytes, {"algorithm": "nsga2"}, "algorithm auto, not nsga2"),
        (bytes, {"seed": 2}, "seed 1, not 2"),
        (bytes, {"resume": False}, "exists. Pass --resume"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_left_untouched(tmp_path, damage, change, message):
    path = tmp_path / "run.npz"
    gpushop.solve(SHOPS[0], generations=1, seed=1, checkpoint=path)
    path.write_bytes(content := damage(path.read_bytes()))
    with pytest.raises(gpushop.InputError, match=message):
        gpushop.solve(**{"shop": SHOPS[0], "checkpoint": path, "resume": True} | change)
    assert path.read_bytes() == content


@every_run
def test_a_run_is_never_worse_than_the_result_it_starts_from(shop, algorithm):
    names = ["makespan", "total_tardiness"]
    earlier = gpushop.solve(shop, names, generations=25, seed=0)
    result = gpushop.solve(shop, names, algorithm, generations=2, seed=0, start_from=earlier)
    assert audit(result) == []
    assert (result.start_front == earlier.front).all()
    assert oracle.front(result.front.tolist() + earlier.front.tolist()) == result.front.tolist()


@pytest.mark.parametrize(
    "text", ["5 4 3 2 1", "5,4,3,2,1\n", "Job\n5\n4\n3\n2\n1", "x;job\na;5\nb;4\nb;4\nc;3\nd;2\ne;1"]
)
def test_the_gain_over_a_planners_order_is_shown(command, tmp_path, text):
    (tmp_path / "order.csv").write_text(text)
    (before,) = oracle.values(gpushop.read("ho5x4"), [4, 3, 2, 1, 0], ["makespan"])
    out = command("solve", "ho5x4", "--objectives", "makespan", "--start-from", tmp_path / "order.csv")[1]
    assert f"Gain over the start in makespan: {before} to 213" in out


def test_a_checkpoint_from_before_a_parameter_goes_on_only_with_its_default(tmp_path, caplog):
    settings = {"algorithm": "nsga2", "generations": 2, "checkpoint": tmp_path / "run.npz", "resume": True}
    gpushop.solve(SHOPS[0], **settings)
    saved = load_checkpoint(tmp_path / "run.npz")
    del saved.run["params"]["mutation_rate"]
    saved._replace(version=Version("0.0.1")).save(tmp_path / "run.npz")
    with pytest.raises(gpushop.InputError, match="a run with params"):
        gpushop.solve(SHOPS[0], params={"mutation_rate": 0.1}, **settings)
    assert gpushop.solve(SHOPS[0], **settings).generations == 2
    assert "gpushop 0.0.1 made" in caplog.text


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("shop", SHOPS, ids=lambda shop: shop.kind)
def test_a_finished_run_goes_on_with_a_far_larger_budget(shop, tmp_path):
    """Its share of the budget falls from all to little, which must not throw a cooling schedule out of its range."""
    settings = {"objectives": ["weighted_tardiness"], "checkpoint": tmp_path / "run.npz", "resume": True}
    for generations in 4, 12, 40:
        result = gpushop.solve(shop, generations=generations, seed=0, **settings)
    assert (result.generations, audit(result)) == (40, [])
