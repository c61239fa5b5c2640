"""Seeded scenarios and single trials, of which the tests run a few and the benchmarks run many.

The benchmarks run without the tests' packages, so nothing here may import pytest or hypothesis.
"""
