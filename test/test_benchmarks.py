"""The benchmarks keep up with the code."""

from importlib import import_module

import pytest

from benchmarks.__main__ import NAMES


@pytest.mark.parametrize("name", NAMES)
def test_a_benchmark_loads(name):
    pytest.importorskip("rclpy")
    assert callable(import_module(f"benchmarks.{name}").main)
