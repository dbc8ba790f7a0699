"""What solving gives: an array for each output, as an attribute."""

from __future__ import annotations

from collections.abc import Iterator
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, overload

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class _Outputs:
    """The instance's dictionary holds the outputs and nothing else, so any name is free."""

    __slots__ = ("__dict__",)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def __getstate__(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return vars(self), {name: getattr(self, name) for name in type(self).__slots__}


class Roots(_Outputs):
    """The real roots of one instance.

    `roots.E` and `roots["E"]` are an output, with the root as its first axis. `roots[0].E` is that
    of one root, and a loop goes through the roots.
    """

    __slots__: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(next(iter(vars(self).values()), ()))

    @overload
    def __getitem__(self, key: int) -> SimpleNamespace: ...
    @overload
    def __getitem__(self, key: Any) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        """An output by its name, a root by its index, or some roots by a slice or a mask."""
        if isinstance(key, str):
            return vars(self)[key]
        is_one = hasattr(key, "__index__") and not getattr(key, "ndim", 0)
        chosen = SimpleNamespace() if is_one else Roots()
        vars(chosen).update({name: array[key] for name, array in vars(self).items()})
        return chosen

    def __iter__(self) -> Iterator[SimpleNamespace]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        lines = [f"{type(self).__name__} ({len(self)})"]
        return "\n".join(lines + [f"{name} =\n{array}" for name, array in vars(self).items()])


class ComplexRoots(Roots):
    """Each distinct complex root of one instance, the real ones first."""

    __slots__ = ("missing", "multiplicity", "real", "residual", "shortfall", "unknowns")

    #: The unknowns by name, shaped as the outputs are.
    unknowns: dict[str, NDArray[np.complex128]]
    real: NDArray[np.bool_]
    residual: NDArray[np.float64]
    multiplicity: NDArray[np.int64]
    #: How many roots a generic instance has beyond these and those that `keep` dropped, and why.
    missing: int
    shortfall: str | None


class Batch(_Outputs):
    """The real roots of many instances.

    `batch.E` and `batch["E"]` are an output, with the instance and the root as its first axes. Only
    the first `found[i]` roots of instance `i` are filled, and `batch[i]` is those alone.
    """

    __slots__ = ("found",)

    found: Any

    def __init__(self, found: Any, outputs: dict[str, Any]) -> None:
        self.found, self.__dict__ = found, outputs

    def __len__(self) -> int:
        return len(self.found)

    @overload
    def __getitem__(self, key: int) -> Roots: ...
    @overload
    def __getitem__(self, key: Any) -> Any: ...
    def __getitem__(self, key: Any) -> Any:
        """An output by its name, an instance by its index, or some by a slice or a mask."""
        if isinstance(key, str):
            return vars(self)[key]
        found, outputs = self.found[key], {name: array[key] for name, array in vars(self).items()}
        if found.ndim:
            return Batch(found, outputs)
        roots = Roots()
        vars(roots).update({name: array[:found] for name, array in outputs.items()})
        return roots

    def __iter__(self) -> Iterator[Roots]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        shapes = ", ".join(f"{name} {tuple(array.shape)}" for name, array in vars(self).items())
        return f"<sres.Batch of {len(self)} instances, {int(self.found.sum())} roots: {shapes}>"
