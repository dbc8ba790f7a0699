"""The cache, compilers, signals and forks, each in a process of its own."""

import importlib.util
import shutil
import signal
import textwrap

import pytest

SQUARE = """
text = "inputs = ['a']\\nunknowns = ['x']\\nequations = ['x^2 = a']"
solver = sres.generate(sres.Problem.parse(text), effort=0)
assert sorted(solver.solve(9).x.round(9)) == [-3, 3]
assert solver.solve_batch([4, -4]).found.tolist() == [2, 0]
assert sorted(solver.derivatives(4)["x"]["a"].round(9)) == [-0.25, 0.25]
print(solver.compile())
"""
NO_ZIG = "import sys; sys.modules['ziglang'] = None\n"


def finish(process):
    out, errors = process.communicate(timeout=300)
    assert process.returncode == 0, errors
    return out.strip(), errors


def test_processes_that_start_together_fill_one_cache(start, tmp_path):
    assert [finish(each) for each in [start(SQUARE) for _ in range(3)]] == [("True", "")] * 3
    assert finish(start(NO_ZIG + SQUARE, PATH="")) == ("True", "")
    assert finish(start(NO_ZIG + SQUARE, PATH="", CFLAGS="-DOTHER"))[0] == "False"

    for path in (tmp_path / "cache").glob("*/*/*.*"):
        path.write_bytes(path.read_bytes()[:700])
    assert finish(start(SQUARE)) == ("True", "")


def test_a_cache_that_cannot_be_written_is_no_error(start, tmp_path):
    (tmp_path / "cache").write_text("a file")
    assert finish(start(SQUARE)) == ("True", "")


def test_a_cached_solver_is_not_taken_for_other_options(start):
    program = """
    for _ in range(2):
        for formulation in ("auto", "as-written"):
            for seed in (0, 1):
                options = {"formulation": formulation, "seed": seed, "effort": 0}
                kept, fresh = (sres.generate("p3p", cache=c, **options) for c in (True, False))
                assert kept.__getstate__() == fresh.__getstate__()
    """
    finish(start(program))


@pytest.mark.parametrize(
    ("variables", "cause"),
    [({"PATH": "", "CC": ""}, "no C compiler"), ({"CC": shutil.which("false")}, "did not compile")],
)
def test_without_a_kernel_there_is_one_warning(start, variables, cause):
    out, errors = finish(start(NO_ZIG + SQUARE * 2, PYTHONWARNINGS="always", **variables))
    assert out == "False\nFalse"
    assert errors.count("SlowSolverWarning") == 1 and cause in errors and "<string>" in errors


@pytest.mark.extra
def test_zig_stands_in_for_a_compiler(start):
    assert importlib.util.find_spec("ziglang")
    assert finish(start(SQUARE, PATH="", CC="")) == ("True", "")


@pytest.mark.parametrize(
    "work",
    [
        "sres.generate('optimal_pnp_cayley', effort=10**6, threads=1, progress=True)",
        "solver.test(10**7)",
        "os.environ['CC'] = 'sh -c \"sleep 600\"'; solver.compile()",
    ],
)
def test_long_work_shows_progress_and_obeys_ctrl_c(start, work):
    process = start(
        f"import os; solver = sres.generate('two_conics', effort=0, progress=True)\n{work}"
    )
    shown = ""
    while not any(word in shown for word in ("searching", "best so far", "testing", "compiling")):
        letter = process.stderr.read(1)
        assert letter, shown
        shown += letter
    process.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]


def test_a_long_batch_lets_threads_run_and_obeys_ctrl_c(start):
    # The signal comes from a Python thread, which runs only if the GIL is free.
    program = """
    import os, signal, threading, numpy
    solver = sres.generate("relpose_k_E_k_6pt", effort=0)
    inputs = [numpy.broadcast_to(x, (10**5, *x.shape)) for x in solver.problem.sample().values()]
    solver.compile()
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    solver.solve_batch(*inputs)
    """
    process = start(NO_ZIG + textwrap.dedent(program), PATH="", CC="")
    assert "KeyboardInterrupt" in process.communicate(timeout=120)[1]


def test_a_fork_can_generate_and_test(start):
    program = """
    import multiprocessing
    def passes(seed):
        return sres.generate("two_conics", effort=0, seed=seed).test(20).passed
    assert passes(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(pool.map(passes, [1]))
    """
    assert finish(start(program))[0] == "[True]"
