"""Shapes, roots, and what is refused."""

import copy
import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sres

A = np.arange(6.0).reshape(2, 3)


def planted(count):
    """Rays in two views, and their essential matrices of length 1."""
    rng = np.random.default_rng(0)
    rotations = np.linalg.qr(rng.normal(size=(count, 3, 3)))[0]
    t, p = rng.normal(size=(count, 3, 1)), rng.normal(size=(count, 3, 5))
    essential = np.cross(t, rotations, axis=1)
    return p, rotations @ p + t, essential / np.linalg.norm(essential, axis=(1, 2), keepdims=True)


def holds(matrices, truth):
    cosines = np.einsum("kij,ij->k", matrices, truth) / np.linalg.norm(matrices, axis=(1, 2))
    return np.abs(cosines).max() > 1 - 1e-10


def test_every_call_finds_the_planted_root(five_point):
    p, q, truths = planted(300)
    assert five_point.compile()
    batch = five_point.solve_batch(p, q)
    assert (batch.found.shape, batch.E.shape) == ((300,), (300, 10, 3, 3))
    for index, truth in enumerate(truths):
        roots, every = (
            five_point.solve(p[index], q=q[index]),
            five_point.solve_complex(p[index], q[index]),
        )
        assert holds(roots.E, truth) and holds(batch[index].E, truth)
        assert holds(every.E[every.real].real, truth)
        assert len(roots) == batch.found[index] == every.real.sum()
        assert np.isnan(batch.E[index, len(roots) :]).all()
        assert (every.E.shape, every.unknowns["x"].shape, every.missing) == ((10, 3, 3), (10,), 0)


@pytest.mark.parametrize(
    "matrix",
    [
        A,
        A.tolist(),
        np.asfortranarray(A),
        A[::-1, ::-1].copy()[::-1, ::-1],
        np.repeat(A, 2, axis=1)[:, ::2],
        np.frombuffer(b" " + A.tobytes(), offset=1).reshape(2, 3),
        A.astype(">f8"),
        A.astype(np.float32),
        A.astype(int),
        A.astype(object),
    ],
)
def test_any_layout_and_type_gives_the_same_numbers(echo, matrix):
    roots = echo.solve(matrix, [[7], [8]], 4)
    assert sorted(roots.x) == pytest.approx([-2, 2])
    for root in roots:
        assert_allclose(root.B, root.x * A)
        assert_allclose(root.w, root.x * np.array([7, 8]))
    assert_allclose(roots[roots.x > 0]["B"], [2 * A])


def test_a_batch_shares_an_input_without_a_first_axis(echo):
    batch = echo.solve_batch(A, np.ones((4, 2)), [4, -1, np.nan, 9])
    assert batch.found.tolist() == [2, 0, 0, 2]
    assert_allclose(abs(batch.B[3]), [3 * A, 3 * A])
    assert batch[1].B.shape == echo.solve(A, [1, 1], -1).B.shape == (0, 2, 3)
    assert echo.solve_batch(A, [1, 1], []).B.shape == (0, 2, 2, 3)


@pytest.mark.parametrize(
    ("call", "inputs", "error", "words"),
    [
        (
            "solve",
            (A.T, [1, 2], 1),
            ValueError,
            r"`A` .* \(3, 2\), but must have \(2, 3\): .*transposed",
        ),
        ("solve", (A, [1, 2, 3], 1), ValueError, r"`v` .* must have \(2,\)"),
        ("solve", ([A], [1, 2], 1), ValueError, "solve_batch"),
        ("solve", (A * 1j, [1, 2], 1), ValueError, "`A` .* complex"),
        ("solve", (A, [1, [2]], 1), ValueError, "`v` is not an array"),
        ("solve", (A, [1, 2], "1"), ValueError, "`k` is not an array"),
        ("solve", (A, [1, 2], None), ValueError, "`k` is not an array"),
        ("solve", (A, [1, 2]), TypeError, r"`k` is missing; the inputs are \(A, v, k\)"),
        ("solve", (A, [1, 2], 1, 1), TypeError, "too many"),
        ("solve_batch", (A, [1, 2], 1), ValueError, "no input has a first axis"),
        (
            "solve_batch",
            ([A], [1, 2], [1, 2]),
            ValueError,
            "`A` holds 1 instances, but `k` holds 2",
        ),
        ("solve_batch", ([[A]], [1, 2], 1), ValueError, r"must have \(n, 2, 3\)"),
        ("solve_batch", (A, [1, 2], np.broadcast_to(1.0, 2**50)), MemoryError, None),
        ("solve_complex", (A.ravel(), [1, 2], 1), ValueError, "`A` has the shape"),
        ("derivatives", (A, 1, 1), ValueError, "`v` has the shape"),
    ],
)
def test_wrong_inputs_are_named(echo, call, inputs, error, words):
    with pytest.raises(error, match=words):
        getattr(echo, call)(*inputs)


@pytest.mark.parametrize(
    ("problem", "options", "words"),
    [
        ("relpose_5p", {}, "did you mean .*relpose_5pt"),
        ("unknowns = ['x']\nequations = ['x']", {}, "Problem.parse"),
        ("p3p", {"method": "magic"}, "`method` cannot be magic: choose from auto"),
        ("p3p", {"effort": -1}, "`effort` cannot be -1"),
        ("p3p", {"time_limit": "soon"}, "`time_limit` cannot be soon"),
    ],
)
def test_a_wrong_request_is_named(problem, options, words):
    with pytest.raises(ValueError, match=words):
        sres.generate(problem, **options)


def test_a_bad_problem_shows_its_place_and_cause():
    with pytest.raises(ValueError, match=r"(?s)`z`.*x\^2 = z"):
        sres.Problem.parse("unknowns = ['x']\nequations = ['x^2 = z']")
    with pytest.raises(ValueError, match="infinitely many"):
        sres.generate(sres.Problem.parse("unknowns = ['x', 'y']\nequations = ['x*y = 1']"))


def test_any_name_is_free_for_a_variable():
    text = (
        "inputs = ['self']\nunknowns = ['found', 'real']\nequations = ['found = self', 'real = 2']"
    )
    solver = sres.generate(sres.Problem.parse(text, "a b/c"), effort=0)
    batch = solver.solve_batch(self=[5.0])
    assert (batch.found[0], batch["found"][0, 0], batch[0].found[0]) == pytest.approx((1, 5, 5))
    assert solver.solve_complex(5)["real"] == pytest.approx([2])


def test_solvers_and_results_survive_files_and_pickles(echo, tmp_path):
    path, inputs = tmp_path / "echo.sres.json", echo.problem.sample(3)
    echo.save(path)
    expected = pickle.loads(pickle.dumps(echo.solve_batch(**inputs)))
    for solver in (sres.load(path), pickle.loads(pickle.dumps(echo)), copy.deepcopy(echo)):
        assert_array_equal(solver.solve_batch(**inputs).B, expected.B)
    assert pickle.loads(pickle.dumps(expected[0])).x.shape == (expected.found[0],)
    assert (
        pickle.loads(pickle.dumps(echo.solve_complex(A, [1, 2], -1))).real.tolist() == [False] * 2
    )
    assert pickle.loads(pickle.dumps(echo.problem)).inputs == {"A": (2, 3), "v": (2,), "k": ()}
    with pytest.raises(FileNotFoundError):
        sres.load(tmp_path / "absent")
    with pytest.raises(ValueError, match="problem file"):
        echo.save(tmp_path / "echo.toml")


def test_the_command_reads_and_emits_the_same(echo, tmp_path):
    echo.save(tmp_path / "echo.sres.json")
    command = [sys.executable, "-m", "sres", "gen", "echo.sres.json", "--emit", "c", "--json"]
    printed = json.loads(subprocess.check_output(command, cwd=tmp_path))
    assert echo.facts.items() <= printed.items()
    assert (tmp_path / "solvers" / "echo.h").read_text() == echo.emit("c")
    assert (
        subprocess.run([*command[:4], "absent"], capture_output=True, check=False).returncode == 2
    )


def test_threads_share_a_solver(five_point):
    p, q, _ = planted(2000)
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(lambda _: five_point.solve_batch(p, q).E, range(4))
    for other in others:
        assert_array_equal(other, first)


def test_a_report_has_a_verdict_and_plots(five_point, tmp_path):
    report = five_point.test(instances=50)
    assert report and (report.instances, report["truth_found_percent"]) == (50, 100)
    assert report._repr_html_().count("<img") == len(report.plots) >= 3
    report.save(tmp_path / "page.html")
    assert "<svg" in (tmp_path / "page.html").read_text()

    slip = five_point.problem.source.replace("skew(t) * R", "R * skew(t)")
    report = sres.generate(sres.Problem.parse(slip), effort=0).test(50)
    assert not report and repr(report).startswith("FAIL")


def test_a_solver_that_relies_on_exact_inputs_is_warned_of():
    text = """
    inputs = ["B[2,3]", "square[3]"]
    unknowns = ["p[2]"]
    equations = ["[norm(p - B[:,i])^2 - square[i] for i in 1:3]"]
    [sample]
    p = "randn(2)"
    square = "[norm(p - B[:,i])^2 for i in 1:3]"
    """
    with pytest.warns(UserWarning, match="spare equation"):
        solver = sres.generate(sres.Problem.parse(text), effort=0)
    assert solver.test(20) and not solver.test(20, noise=0.01)
