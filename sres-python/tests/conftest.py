"""The tests run on the installed module, with a cache of their own."""

import os
import subprocess
import sys
import textwrap

import pytest

import sres

# A shell's background job starts with SIGINT ignored.
PRELUDE = "import signal, sres; signal.signal(signal.SIGINT, signal.default_int_handler)\n"


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SRES_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        # Most of these tests' time would be the optimiser's.
        patch.setenv("CFLAGS", "-O0")
        yield


@pytest.fixture(scope="session")
def five_point():
    return sres.generate("relpose_5pt", effort=0)


@pytest.fixture(scope="session")
def echo():
    """Its two roots give back its inputs, with both signs."""
    text = """
    inputs = ["A[2,3]", "v[2]", "k"]
    unknowns = ["x"]
    equations = ["x^2 = k"]
    outputs = ["B", "w", "x"]
    [define]
    B = "x * A"
    w = "x * v"
    [sample]
    k = "uniform(1, 2)"
    """
    return sres.generate(sres.Problem.parse(text, "echo"), effort=0)


@pytest.fixture
def start(tmp_path):
    """Starts a Python program that has imported sres, with an empty cache."""
    processes = []

    def start(program, **variables):
        variables = os.environ | {"SRES_CACHE_DIR": str(tmp_path / "cache")} | variables
        command = [sys.executable, "-c", PRELUDE + textwrap.dedent(program)]
        pipe = subprocess.PIPE
        processes.append(
            subprocess.Popen(
                command, env=variables, cwd=tmp_path, stdout=pipe, stderr=pipe, text=True
            )
        )
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()
