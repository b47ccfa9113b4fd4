"""vizc works away from its checkout. Dependencies and the build backend are this environment's."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent
SOURCES = ["pyproject.toml", "README.md", "LICENSE", "transpile", "grammars", "templates", "golden"]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]
SPEC = 'chart { data t: [{k: "apple", v: 1}]; rect { x ~ k; y ~ v } }'


def run(*command, **options):
    return subprocess.check_output(command, text=True, **options)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    for name in SOURCES:
        if (CHECKOUT / name).is_dir():
            shutil.copytree(
                CHECKOUT / name, folder / name, ignore=shutil.ignore_patterns("*.pyc", "approved")
            )
        else:
            shutil.copy(CHECKOUT / name, folder)
    return folder


def from_wheel(repository, scratch):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", scratch, repository)
    return next(scratch.glob("vizc-*.whl"))


def from_git(repository, scratch):
    settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"]
    git = ["git", *(word for setting in settings for word in ("-c", setting))]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Snapshot"]):
        run(*git, *step, cwd=repository)
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize("package", [from_wheel, from_git])
def test_an_installed_copy_compiles(repository, tmp_path, package):
    site = tmp_path / "site"
    run(*PIP, "install", *OFFLINE, "--no-compile", "--target", site, package(repository, tmp_path))
    away = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    where = "from transpile.core.resources import GRAMMARS; print(GRAMMARS)"
    assert Path(run(sys.executable, "-c", where, **away).strip()).is_relative_to(site.resolve())
    code = run(site / "bin" / "vizc", "-", input=SPEC, **away)
    assert "export default function chart" in code and "apple" in code
    example = site / "transpile" / "gallery" / "pictorial" / "isotype.viz"
    run(site / "bin" / "vizc", "check", example, **away)
    for file in ("studio/page/index.html", "studio/page/core/dom.js", "extract/scripts/shapes.js"):
        assert (site / "transpile" / file).is_file()
