import logging

import pytest

import gpushop


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, name="shop.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return gpushop.read(tmp_path / name, **options)

    return write_and_read


@pytest.fixture
def warned(caplog):
    """The warnings since it was last called."""

    def warnings():
        text = "\n".join(each.getMessage() for each in caplog.records if each.levelno == logging.WARNING)
        caplog.clear()
        return text

    return warnings
