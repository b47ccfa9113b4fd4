"""What a run prints, and what a CI service makes of it."""

import io
import re
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from transpile.cli import main
from transpile.core.diagnostics import Diagnostic, Span
from transpile.golden.console import conclude
from transpile.golden.outcome import TARGETS, Cause, Outcome

RYE = Cause("Sat, Rye: 41 became 61")


def changed(name, *causes):
    return [
        Outcome(Path(name), target, "changed", (f"pixels differ by {i}",), causes=causes)
        for i, target in enumerate(TARGETS)
    ]


@pytest.fixture
def github(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))


def test_a_run_opens_with_a_line_for_each_chart_and_says_a_change_once(github, capsys):
    passed = [Outcome(Path(f"{i}.viz"), target, "passed") for i in range(17) for target in TARGETS]
    edit = Cause("line 7: `r: 1` became `r: 2`", 7)
    outcomes = [*passed, *changed("a.viz", RYE), *changed("b.viz", edit), *changed("c.viz")]
    conclude(outcomes, [], 20, Path("junit.xml"))
    out, err = capsys.readouterr()
    assert err.splitlines()[:4] == [
        "3 of 20 charts changed",
        "  a.viz [d3, altair, matplotlib]: changed: Sat, Rye: 41 became 61",
        "  b.viz [d3, altair, matplotlib]: changed: line 7: `r: 1` became `r: 2`",
        "  c.viz [d3, altair, matplotlib]: changed: pixels differ by 0",
    ]
    assert (err.count(RYE.message), err.count("pixels differ")) == (1, 3)
    first, second, _ = out.splitlines()
    assert f"::{RYE.message}%0A" in first and second.startswith("::error file=b.viz,line=7,")
    assert ElementTree.parse("junit.xml").find(".//failure").get("message") == RYE.message


def test_what_only_one_target_found_is_not_lost(github, capsys):
    outcomes = changed("a.viz")
    outcomes[2] = replace(outcomes[2], findings=("1 rect fewer: for Feb",))
    conclude(outcomes, [], 20)
    assert "a.viz [matplotlib]: changed\n  - 1 rect fewer: for Feb" in capsys.readouterr().err


@pytest.mark.parametrize("on_github", [True, False])
def test_a_name_that_the_pipe_cannot_encode(on_github, github, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", str(on_github).lower())
    pipes = {name: io.TextIOWrapper(io.BytesIO(), "cp1252") for name in ("stdout", "stderr")}
    for name, pipe in pipes.items():
        monkeypatch.setattr(sys, name, pipe)
    outcomes = changed("売上.viz", Cause("東京: 1 became 2"))
    conclude(outcomes, [Path("旧\udcff.png")], 20, Path("junit.xml"), Path("報告"))
    out, err = (pipe.buffer.getvalue().decode() for pipe in pipes.values())
    assert ("東京" if on_github else "\\u6771\\u4eac") in err
    assert ("::error file=売上.viz," in out) == on_github
    assert ElementTree.parse("junit.xml").find(".//testcase").get("file") == "売上.viz"


def commands(log):
    """The lines that a runner would act on."""
    return [line for line in log.splitlines() if re.search(r"^\s*::|##(vso)?\[", line)]


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{start}::warning::x"
            for start in ("", "  ", "\u3000", "a\n", "a\r", "a\r\n\t", "\x85")
        ),
        *("a ##[error]x", "##vso[task.complete]", "%0A::warning::x", "]]><a b='\x00\x1b\uffff&"),
    ],
)
def test_quoted_text_stays_text(text, github, capsys):
    name = Path(text.replace("\0", ""))
    fault = Diagnostic("error", "data", text, Span(str(name), source_line=text))
    outcomes = [
        Outcome(name, "d3", "changed", (text, text), (text,), causes=(Cause(text),)),
        Outcome(name, "altair", "error", (text,), diagnostics=(fault,)),
    ]
    conclude(outcomes, [name], 20, Path("junit.xml"))
    out, err = capsys.readouterr()
    assert commands(err) == commands("\n".join(map(str, outcomes))) == []
    annotation = r"::(?:error|warning) file=[^:,]*,line=1,title=[^:,]*::(.*)"
    messages = [re.fullmatch(annotation, line)[1] for line in out.splitlines()]
    assert len(messages) == 3 and "##[" not in out
    assert commands("\n".join(messages).replace("%0A", "\n").replace("%0D", "\r")) == []
    assert len(ElementTree.parse("junit.xml").findall(".//testcase/*")) == 2


def test_an_error_that_ends_the_run_is_no_command_either(github, capsys):
    assert main(["golden", "a\n::warning::x"]) == 1
    err = capsys.readouterr().err
    assert "warning::x" in err and commands(err) == []
