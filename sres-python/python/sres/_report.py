"""What a stability test found."""

from __future__ import annotations

import base64
import html
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any


class Report:
    """The keys of `sres test --json`, as attributes and by name. A notebook shows its plots."""

    name: str
    passed: bool
    instances: int
    failures: int
    fail_percent: float
    truth_found_percent: float | None
    #: Of the log10 residuals.
    mean: float
    median: float

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def __init__(
        self,
        figures: str,
        complaint: str | None,
        warning: str | None,
        page: str,
        plots: list[tuple[str, str]],
    ) -> None:
        vars(self).update(json.loads(figures))
        #: Why the test failed, if it did.
        self.complaint = complaint
        #: What else to know, such as that the problem has no ground truth.
        self.warning = warning
        #: The text of each SVG plot, by its file name.
        self.plots = dict(plots)
        self._page = page

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def __bool__(self) -> bool:
        return self.passed

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the figures and the plots as one self-contained HTML page."""
        Path(path).write_bytes(self._page.encode())

    def __repr__(self) -> str:
        text = f"{'ok' if self.passed else 'FAIL':6}{self.name}: "
        if self.mean is not None and self.median is not None:
            text += f"log10 residual mean {self.mean:.1f}, median {self.median:.1f}; "
        text += f"{self.failures} of {self.instances} instances failed"
        if self.truth_found_percent is not None:
            text += f", truth found in {self.truth_found_percent:.5g}%"
        return "\n      ".join(filter(None, [text, self.complaint, self.warning]))

    def _repr_html_(self) -> str:
        # A notebook that is not trusted drops inline SVG, but shows images.
        images = (
            f'<img alt="{html.escape(name)}" style="display:inline-block;width:28em;max-width:100%"'
            f' src="data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}">'
            for name, svg in self.plots.items()
        )
        return f"<pre>{html.escape(repr(self))}</pre><div>{''.join(images)}</div>"
