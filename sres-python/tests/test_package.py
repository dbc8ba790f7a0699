"""What the installed wheel holds."""

import importlib.metadata
import subprocess
import sysconfig
from pathlib import Path

import sres


def test_the_command_is_installed():
    command = Path(sysconfig.get_path("scripts"), "sres")
    assert subprocess.check_output([command, "--version"], text=True).split() == [
        "sres",
        sres.__version__,
    ]


def test_it_holds_its_stubs_and_licences():
    files = {file.name: file for file in importlib.metadata.files("sres")}
    assert {"py.typed", "_native.pyi", "LICENSE-MIT", "LICENSE-APACHE", "NOTICE"} <= files.keys()
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in files["LGPL-3.0.txt"].read_text()
    assert "GNU GENERAL PUBLIC LICENSE" in files["GPL-3.0.txt"].read_text()
