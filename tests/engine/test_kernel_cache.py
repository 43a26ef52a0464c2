"""Kernels are compiled once, wherever Lithoscope is installed, and into no folder that others can change."""

import os
import subprocess
import sys

import numpy as np
import pytest

from lithoscope.compiled import folder, kernel
from lithoscope.formats import write_segy

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")

INNER = "from lithoscope.compiled import kernel\nSTEP = {}\n@kernel\ndef inner(x):\n    return x + STEP\n"
OUTER = """
import sys
import inner
from lithoscope.compiled import kernel
@kernel
def outer(x):
    return 2 * inner.inner(x)
assert "numba" not in sys.modules
print(outer(1), "loaded" if outer.dispatcher().stats.cache_hits else "compiled")
"""


def test_a_read_only_installation_without_a_home(tmp_path, bound_by_permissions):
    site, scratch = tmp_path / "site", tmp_path / "tmp"
    site.mkdir()
    scratch.mkdir()
    (site / "inner.py").write_text(INNER.format(1))
    (site / "outer.py").write_text(OUTER)
    site.chmod(0o555)
    environment = {
        key: value for key, value in os.environ.items() if not key.endswith(("_CACHE", "_CACHE_HOME"))
    }
    environment |= {"HOME": str(tmp_path / "nobody"), "TMPDIR": str(scratch)}

    def run():
        words = [sys.executable, site / "outer.py"]
        return subprocess.check_output(
            words, env=environment, preexec_fn=bound_by_permissions, text=True
        ).strip()

    assert [run(), run()] == ["4 compiled", "4 loaded"]
    assert not (tmp_path / "nobody").exists()
    (site / "inner.py").write_text(INNER.format(10))
    assert run() == "22 compiled"
    for cached in scratch.glob("*/*.kernel"):
        cached.write_bytes(cached.read_bytes()[:-50] + bytes(50))
    assert run() == "22 compiled"
    site.chmod(0o755)


@pytest.mark.parametrize("danger", ["open to all", "in an open folder", "a link", "another's"])
def test_a_folder_that_others_can_change_is_passed_over(tmp_path, monkeypatch, danger):
    unsafe, safe = tmp_path / "a" / "kernels", tmp_path / "kernels"
    unsafe.mkdir(mode=0o700, parents=True)
    unsafe.parent.chmod(0o1777)
    monkeypatch.setattr(folder, "_places", lambda: [(unsafe.parent, "kernels"), (tmp_path, "kernels")])
    assert folder.cache_folder.__wrapped__() == unsafe
    if danger == "open to all":
        unsafe.chmod(0o777)
    elif danger == "in an open folder":
        unsafe.parent.chmod(0o777)
    elif danger == "a link":
        unsafe.symlink_to(unsafe.rename(tmp_path / "elsewhere"))
    else:
        try:
            os.chown(unsafe, os.geteuid() + 1, -1)
        except OSError:
            pytest.skip("only root can give a folder away")
    assert folder.cache_folder.__wrapped__() == safe
    assert safe.stat().st_mode & 0o777 == 0o700


@pytest.mark.parametrize("value", [np.nan, np.inf, 1.0])
def test_a_kernel_sees_that_a_sum_is_undefined(value):
    @kernel
    def defined(a, b):
        return np.isfinite(a + b), np.isfinite(a * b + 2), not np.isnan((a + b) - (a + b))

    assert defined(value, 2.0) == (value == 1,) * 3


def test_help_info_and_small_jobs_do_without_numba(noise, tmp_path):
    write_segy(tmp_path / "a.sgy", noise())
    script = """
import sys
from lithoscope.cli.main import main
main(["--help"], standalone_mode=False)
assert not {"scipy", "matplotlib", "pydantic", "sklearn"} & set(sys.modules)
main(["info", "a.sgy"], standalone_mode=False)
main("avo --stack a.sgy 5 --stack a.sgy 30 --out out".split(), standalone_mode=False)
assert not {"numba", "distributed"} & set(sys.modules)
"""
    result = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("gone", ["lithoscope.compiled.cache", "numba.core.serialize"])
def test_kernels_run_when_a_private_part_of_numba_is_gone(monkeypatch, gone):
    def twice(x):
        return 2 * x

    assert kernel(twice)(1.0) == 2  # Numba loads what it needs itself.
    monkeypatch.setitem(sys.modules, gone, None)
    assert kernel(lambda x: 3 * x)(2) == 6
