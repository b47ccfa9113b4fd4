import os
import subprocess
import sys

from tests.support.golden_charts import write_chart

TESTS = """
import pytest

@pytest.mark.parametrize("name", ["a", "b"])
def test_chart(name, vizc_golden):
    vizc_golden(f"charts/{name}.viz", targets=["d3"])
"""


def run_pytest(folder, *words, **environment):
    (folder / "pytest.ini").write_text("[pytest]\nvizc_golden = pictures\n")
    (folder / "test_charts.py").write_text(TESTS)
    command = [sys.executable, "-m", "pytest", "-p", "no:hypothesispytest", "-rs", *words]
    env = {**os.environ, "CI": "", **environment}
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True).stdout


def test_approving_under_xdist_then_failing_on_a_change(tmp_path):
    for name in "ab":
        write_chart(tmp_path / "charts" / f"{name}.viz")
    assert "2 passed" in run_pytest(tmp_path, "-n", "2", "--vizc-update")
    assert len(list((tmp_path / "pictures" / "charts").iterdir())) == 4
    write_chart(tmp_path / "charts" / "b.viz", '"130"', '"138"')
    output = run_pytest(tmp_path)
    assert "1 failed, 1 passed" in output
    assert "label 130 became 138" in output and "index.html" in output
    assert output.index("line 17: `text {") < output.index("label 130 became 138")


def test_without_the_extra_it_skips_but_not_on_ci(tmp_path):
    (tmp_path / "conftest.py").write_text("import sys\nsys.modules['matplotlib'] = None\n")
    output = run_pytest(tmp_path)
    assert "2 skipped" in output and "pip install 'vizc[render]'" in output
    assert "2 errors" in run_pytest(tmp_path, CI="true")


def test_loading_the_plugin_imports_nothing_else():
    code = (
        "import sys, pytest; before = set(sys.modules); import transpile.golden.pytest_plugin;"
        "print(*sorted(set(sys.modules) - before))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert loaded == [
        "transpile",
        "transpile.core",
        "transpile.core.moved",
        "transpile.core.version",
        "transpile.golden",
        "transpile.golden.pytest_plugin",
    ]
