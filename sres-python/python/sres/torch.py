"""A solver as a differentiable PyTorch layer.

Solving is done on the CPU in double precision. Results return to the inputs' device and type.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import torch

from ._results import Batch, Roots
from ._shapes import split
from ._solver import Solver

__all__ = ["Layer"]


class Layer(torch.nn.Module):
    """`Solver.solve` or `solve_batch` on tensors, with gradients by the implicit function theorem.

    Inputs with a first axis of instances give a `Batch`, whose unused roots are zero. Others
    give `Roots`. A root that has no derivative, such as a multiple one, passes no gradient.
    """

    def __init__(self, solver: Solver) -> None:
        super().__init__()
        self.solver = solver

    def forward(self, /, *inputs: Any, **named: Any) -> Roots | Batch:
        problem = self.solver.problem
        rest = list(problem.inputs)[len(inputs) :]
        if len(inputs) > len(problem.inputs) or set(named) != set(rest):
            raise TypeError(f"give each input once; the inputs are ({', '.join(problem.inputs)})")
        given = [*inputs, *(named[name] for name in rest)]
        tensors = [x if torch.is_tensor(x) else torch.tensor(np.asarray(x)) for x in given]
        is_batch = any(x.ndim > len(shape) for x, shape in zip(tensors, problem.inputs.values()))
        found, *outputs = _Solve.apply(self.solver, is_batch, _like(given), *tensors)
        batch = Batch(found, dict(zip(problem.outputs, outputs)))
        return batch if is_batch else batch[0]

    def extra_repr(self) -> str:
        return self.solver.problem.name


def _like(inputs: list[Any]) -> dict[str, Any]:
    """The device and the type of the results: those of the widest floating-point tensor."""
    floats = [x for x in inputs if torch.is_tensor(x) and x.is_floating_point()]
    widest = max(floats, key=lambda x: x.element_size(), default=torch.zeros((), dtype=float))
    return {"device": widest.device, "dtype": widest.dtype}


def _array(tensor: Any) -> Any:
    """NumPy has no type for some of PyTorch's floats."""
    return (
        tensor.detach().cpu().double() if tensor.is_floating_point() else tensor.detach().cpu()
    ).numpy()


class _Solve(torch.autograd.Function):
    """The counts and the outputs, with an axis of instances even for a single one."""

    @staticmethod
    def forward(
        context: Any, solver: Solver, is_batch: bool, like: dict[str, Any], *inputs: Any
    ) -> Any:
        arrays = [_array(tensor) for tensor in inputs]
        if is_batch:
            batch = solver.solve_batch(*arrays)
            found, outputs = batch.found, list(vars(batch).values())
            for output in outputs:
                output[np.arange(solver.max_roots) >= found[:, None]] = 0
        else:
            roots = solver.solve(*arrays)
            found, outputs = (
                np.array([len(roots)]),
                [output[None] for output in vars(roots).values()],
            )
        context.solver, context.is_batch, context.matrices = solver, is_batch, None
        context.save_for_backward(*inputs)
        counts = torch.from_numpy(found).to(like["device"])
        context.mark_non_differentiable(counts)
        return (counts, *(torch.from_numpy(output).to(**like) for output in outputs))

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(context: Any, _: Any, *gradients: Any) -> Any:
        solver, inputs = context.solver, context.saved_tensors
        if context.matrices is None:
            arrays = tuple(map(_array, inputs))
            context.matrices = solver._matrices(arrays, {}, is_batch=context.is_batch)
        found, matrices = context.matrices
        instances, roots = np.nonzero(np.arange(solver.max_roots) < found[:, None])
        used = [_array(gradient)[instances, roots] for gradient in gradients]
        flat = np.hstack(
            [x.reshape(len(x), np.prod(x.shape[1:], dtype=int), order="F") for x in used]
        )
        is_defined = np.isfinite(matrices).all(axis=(1, 2))
        sums = np.zeros((len(found), matrices.shape[1]))
        np.add.at(
            sums,
            instances[is_defined],
            np.einsum("rio,ro->ri", matrices[is_defined], flat[is_defined]),
        )
        results = []
        for tensor, part in zip(inputs, split(sums, solver.problem.inputs).values()):
            # An input without an axis of instances served them all.
            total = part if tensor.ndim >= part.ndim else part.sum(axis=0)
            results.append(torch.tensor(total).reshape(tensor.shape).to(tensor))
        return (None, None, None, *results)
