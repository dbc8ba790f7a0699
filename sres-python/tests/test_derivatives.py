"""Derivatives have the shapes and the order of `solve`. sres-core tests more problems."""

import numpy as np
import pytest
from numpy.testing import assert_allclose


def test_derivatives_match_central_differences_of_the_kernel(five_point):
    inputs, step = five_point.problem.sample(), 1e-7
    derivatives = five_point.derivatives(**inputs)["E"]
    for name, value in inputs.items():
        assert derivatives[name].shape == (len(five_point.solve(**inputs)), 3, 3, 3, 5)
        for row, column in np.ndindex(3, 5):
            change = np.zeros((3, 5))
            change[row, column] = step
            above, below = (
                five_point.solve(**inputs | {name: value + s * change}).E for s in (1, -1)
            )
            scale = abs(derivatives[name]).max(axis=(1, 2, 3, 4))[:, None, None]
            difference = (above - below) / (2 * step)
            assert_allclose(
                derivatives[name][..., row, column] / scale, difference / scale, atol=1e-5
            )


def test_axes_are_those_of_the_root_the_output_and_the_input(echo):
    inputs = np.arange(6.0).reshape(2, 3), np.array([7.0, 8.0]), 4.0
    x, derivatives = echo.solve(*inputs).x, echo.derivatives(*inputs)
    assert_allclose(derivatives["B"]["A"], np.multiply.outer(x, np.eye(6).reshape(2, 3, 2, 3)))
    assert_allclose(derivatives["B"]["k"], np.multiply.outer(0.5 / x, inputs[0]))
    assert_allclose(derivatives["x"]["v"], np.zeros((2, 2)))
    assert echo.derivatives(*inputs[:2], -1)["w"]["A"].shape == (0, 2, 2, 3)
    assert np.isnan(echo.derivatives(*inputs[:2], 0)["x"]["k"]).all()


@pytest.mark.extra
@pytest.mark.parametrize("instances", [None, 3])
def test_the_layer_passes_gradcheck(five_point, echo, instances):
    import torch

    from sres.torch import Layer

    for solver in (five_point, echo):
        layer, inputs = Layer(solver), solver.problem.sample(instances, seed=1).values()
        tensors = [torch.tensor(value, requires_grad=True) for value in inputs]
        assert torch.autograd.gradcheck(
            lambda *x, layer=layer: tuple(vars(layer(*x)).values()), tensors
        )


@pytest.mark.extra
def test_the_layer_keeps_types_and_sums_over_a_shared_input(echo):
    import torch

    from sres.torch import Layer

    v, k = torch.ones(2, requires_grad=True), torch.tensor([4.0, -1.0, 9.0], requires_grad=True)
    batch = Layer(echo)(np.ones((2, 3)), v, k=k)
    assert (batch.found.tolist(), batch.w.dtype) == ([2, 0, 2], torch.float32)
    batch.w.abs().sum().backward()
    assert_allclose(v.grad, [10, 10])
    assert_allclose(k.grad, [1, 0, 2 / 3], rtol=1e-6)
