"""Machine code on disk is reused, but never after any kernel's source has changed."""

import shutil
import subprocess
import sys

import pytest

from sir_core.jit import SOURCES
from tests.support.imports import ROOT, imports_in

pytestmark = pytest.mark.slow

CALLER = """
from sir_core.engine.machine import ANSWER
from sir_core.jit import kernel

@kernel
def answer():
    return ANSWER

print(answer(), sum(answer.stats.cache_hits.values()))
"""


def test_a_kernel_is_compiled_again_when_another_source_changes(tmp_path):
    for name in SOURCES:
        (tmp_path / "sir_core" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "sir_core" / name).touch()
    (tmp_path / "sir_core/__init__.py").touch()
    shutil.copy(ROOT / "sir_core/jit.py", tmp_path / "sir_core")
    (tmp_path / "caller.py").write_text(CALLER)

    def answer_and_cache_hits(constant):
        (tmp_path / "sir_core/engine/machine.py").write_text(f"ANSWER = {constant}")
        return subprocess.check_output([sys.executable, "-B", "caller.py"], cwd=tmp_path, text=True).split()

    assert [answer_and_cache_hits(constant) for constant in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


def test_every_file_with_a_kernel_is_among_the_sources():
    files = {
        file for file, name in imports_in("sir_core", "sir_ui") if name.startswith(("sir_core.jit", "numba"))
    }
    assert files <= {f"sir_core/{name}" for name in SOURCES}
