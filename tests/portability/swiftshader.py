"""A pytest plugin for a run on SwiftShader: the tests that must fail there, each with the driver's trait."""

import fnmatch

import pytest
import wgpu

EXPECTED_FAILURES = {}


def pytest_sessionstart():
    device = wgpu.gpu.request_adapter_sync().info["device"]
    if "SwiftShader" not in device:
        raise pytest.UsageError(f"the adapter is {device}, not SwiftShader")


def pytest_collection_modifyitems(items):
    for item in items:
        for trait, patterns in EXPECTED_FAILURES.items():
            if any(fnmatch.fnmatch(item.name.replace("[", "(").replace("]", ")"), p) for p in patterns):
                item.add_marker(pytest.mark.xfail(reason=trait, raises=AssertionError, strict=True))
