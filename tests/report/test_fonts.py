"""Letters that the plots' font lacks."""

import warnings

import pytest
from matplotlib import rc_context

import cases
import gpushop
from gpushop.report import fonts
from gpushop.shops.interface import rebuilt


@pytest.fixture
def plot(monkeypatch, tmp_path):
    """In a font with few letters, beside one other. Both come with Matplotlib."""
    monkeypatch.setattr(fonts, "_installed_families", lambda: ["STIXSizeOneSym", "DejaVu Sans"])
    monkeypatch.setattr(fonts, "_told", set())

    def with_machine(name):
        shop = rebuilt(cases.flow_shop(0, 3, 2), machine_names=[name, "Saw"])
        with rc_context({"font.family": "DejaVu Serif"}), warnings.catch_warnings():
            warnings.simplefilter("error")
            figure = gpushop.plot_gantt(gpushop.solve(shop, backend="numpy"), tmp_path / "gantt.svg")
        return figure.axes[0].get_yticklabels()[0].get_fontfamily(), (tmp_path / "gantt.svg").read_text()

    return with_machine


def test_another_font_draws_them(plot, caplog):
    families, image = plot("מסור")
    assert (families, "DejaVuSans-" in image, caplog.messages) == (["DejaVu Serif", "DejaVu Sans"], True, [])


def test_one_notice_names_those_that_no_font_has(plot, caplog):
    for _ in range(2):
        plot("旋盤")
    assert len(caplog.messages) == 1
    assert "No installed font has the letters 旋 盤," in caplog.text
