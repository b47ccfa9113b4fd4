"""Work outlasts the server, and neither undo nor Save loses what others wrote."""

import hmac
import os
import uuid
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from tests.support.studio import Client, Studio
from transpile.studio.merging import merged
from transpile.studio.server import serve

SPEC = 'chart {\n  title: "Fruit"\n  data t: "t.csv"\n  rect { x ~ k; y ~ v }\n}\n'
ROWS = "k,v\na,1\nb,2\n"
PATIENT = {"timeout": 60_000}


def retype(studio, old, new):
    script = "([a, b]) => { const e = ace.edit('editor'); e.setValue(e.getValue().replace(a, b)); }"
    studio.page.evaluate(script, [old, new])
    studio.settle()


def set_cell(studio, label, value):
    studio.control("#data", label).fill(value)
    studio.control("#data", label).blur()
    studio.settle()


def click_into(page, editor):
    """Ace takes the focus once more from a timer, sooner than a person could press a key."""
    page.locator(editor).click()
    page.evaluate("new Promise((done) => setTimeout(done, 20))")


def source_picture(studio):
    return studio.page.locator("#source .picture img").get_attribute("src")


def test_work_outlasts_the_server(laptop, folder):
    spec, table = folder / "a.viz", folder / "t.csv"
    spec.write_text(SPEC)
    table.write_text(ROWS)
    with ExitStack() as pages:

        def tab(address):
            studio = Studio(pages.enter_context(laptop.new_page()))
            studio.page.on("dialog", lambda dialog: dialog.accept())
            studio.page.goto(address)
            studio.settle()
            return studio

        with serve(folder, "a.viz") as first:
            old = tab(first)
            original = source_picture(old)
            retype(old, "Fruit", "Food")
            set_cell(old, "v, row 1", "7")
            old.page.reload()
            old.settle()
            assert source_picture(old) == original and "Food" in old.text
        expect(old.page.locator("#banner")).to_contain_text("has stopped", **PATIENT)
        old.shot("stopped")

        with serve(folder, "a.viz") as second:
            assert Client(first).request("call/start", "{}")[0] == 403
            old.page.wait_for_url(second)
            old.settle()
            new = tab(second)
            new.shot("unsaved")
            new.press("Restore")
            assert "Food" in new.text and source_picture(new) == original
            assert new.control("#data", "v, row 1").input_value() == "7"
            new.press("Undo")
            assert new.control("#data", "v, row 1").input_value() == "1"
            retype(new, "Food", "Fare")

            old.press("Save")
            assert "Food" in spec.read_text() and table.read_text() == "k,v\na,7\nb,2\n"
            new.press_and_ask("Save")
            new.shot("overwrite")
            new.press("Keep both")
            assert "Food" in spec.read_text() and "Fare" in (folder / "a-2.viz").read_text()


def test_undo_takes_back_only_the_users_own_edits(start, folder):
    spec, table = folder / "mine.viz", folder / "t.csv"
    table.write_text(ROWS)
    studio = start(SPEC)
    set_cell(studio, "v, row 1", "7")
    studio.press("Save")
    table.write_text("k,v\na,7\nb,2\nc,3\n")
    spec.write_text(SPEC + "// Theirs\n")
    expect(studio.page.locator("#editor")).to_contain_text("Theirs", **PATIENT)
    set_cell(studio, "v, row 2", "8")
    for button in ("Save", "Undo", "Undo", "Save"):
        studio.press(button)
    assert table.read_text() == ROWS + "c,3\n" and "Theirs" in spec.read_text()

    table.write_text("k,v\na,5\nb,2\nc,3\n")
    studio.press("Redo")
    studio.press_and_ask("Save")
    studio.press("Cancel")
    assert table.read_text() == "k,v\na,5\nb,2\nc,3\n"


def test_the_bar_and_the_result_tell_the_truth(start, folder):
    studio = start(SPEC)
    page, status = studio.page, studio.page.locator("#file-status")
    page.set_viewport_size({"width": 960, "height": 700})
    (folder / "t.csv").write_text(ROWS)
    expect(page.locator("#health")).to_have_text("No problems", **PATIENT)
    expect(page.locator("#save")).to_be_in_viewport(ratio=1)

    studio.set("#bar", "File name", "calendar")
    retype(studio, "Fruit", "Food")
    studio.press("Save")
    studio.set("#bar", "File name", "mine")
    expect(status).to_have_text("Another file has this name", **PATIENT)
    studio.press_and_ask("Save")
    studio.press("Cancel")
    studio.set("#bar", "File name", "calendar")
    assert status.inner_text() == "Saved"

    studio.press("Altair", "tab")
    assert studio.download("Altair code")[0] == "calendar_altair.py"
    studio.press("Code", "tab")
    studio.shot("narrow")
    for button in page.locator("section > header button:visible").all():
        expect(button).to_be_in_viewport(ratio=0.99)
    click_into(page, "#code")
    page.keyboard.press("Control+z")
    assert "Food" in studio.text
    page.keyboard.press("Tab")
    expect(page.locator("#code textarea")).not_to_be_focused()
    click_into(page, "#editor")
    for key in ("Escape", "Tab"):
        page.keyboard.press(key)
    expect(page.locator("#editor textarea")).not_to_be_focused()
    retype(studio, "rect", "rect rect")
    expect(page.locator("#copy")).to_be_disabled()

    studio.press("Undo")
    studio.press("Gallery")
    page.get_by_role("button", name="Blank chart").click()
    expect(status).to_have_text("Not saved yet", **PATIENT)
    (folder / "chart.viz").write_text(SPEC)
    expect(page.locator("#banner")).to_contain_text("has appeared on disk", **PATIENT)


@pytest.mark.parametrize(
    "base, mine, theirs, expected",
    [
        ("h|a|b|", "h|a|B|", "h|a|b|c|", "h|a|B|c|"),
        ("h|a|b", "h|a|B", "h|a|b|c", "h|a|B|c"),
        ("h|a|b|", "h|A|b|", "h|a|B|", "h|A|B|"),
        ("h|a|b|c|", "h|b|c|", "h|a|b|x|c|", "h|b|x|c|"),
        ("h|a|b|c|", "h|A|b|c|", "h|A|b|C|", "h|A|b|C|"),
        ("h|a|b|", "h|A|b|", "h|x|b|", None),
        ("h|a|b|", "h|A|b|", "h|b|", None),
        ("h|a|", "h|a|b|", "h|a|c|", None),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_changes_merge_unless_they_meet(base, mine, theirs, expected, ending):
    *given, wanted = (t and t.replace("|", ending).encode() for t in (base, mine, theirs, expected))
    assert merged(*given) == wanted


def test_two_studios_keep_their_own_drafts_in_private(folder, state_folder):
    tabs = [str(uuid.uuid4()) for _ in "ab"]
    with serve(folder, "a.viz") as one, serve(folder, "a.viz") as two:
        for address, tab in zip((one, two), tabs, strict=True):
            digest = Client(address).upload("t.csv", f"k,v\n{tab},1\n".encode())["digest"]
            draft = {"text": SPEC, "files": {"t.csv": digest}}
            work = {"name": "a.viz", "draft": draft, "edited": True, "digests": [digest]}
            Client(address)("keep_work", tab=tab, work=work)
        assert "names no draft" in Client(one).refusal("forget_work", tab="..")
    (record,) = state_folder.glob(f"studio/*/{tabs[0]}")
    assert record.parent.stat().st_mode & 0o077 == 0 and os.listdir(folder) == []
    with serve(folder, "a.viz") as address:
        client = Client(address)
        assert [offer["tab"] for offer in client("unsaved_work")] == tabs[::-1]
        for tab in tabs:
            draft = client("kept_work", tab=tab)["draft"]
            assert client("table_page", draft=draft)["rows"] == [[tab, "1"]]
        client("save", draft=draft, name="a.viz", seen={})
        assert [offer["tab"] for offer in client("unsaved_work")] == tabs[:1]


def test_the_token_is_handed_over_only_sealed_and_to_the_pages_own_origin(folder, state_folder):
    with serve(folder) as address:
        key = Client(address)("start")["key"].encode()
    with serve(folder) as address:
        client = Client(address)
        port, token = client.address.port, client.address.path.strip("/")
        status, _, headers = client.request("/knock/")
        for wrong in ({"Origin": "http://studio.invalid"}, {"Host": f"studio.invalid:{port}"}):
            assert "Vizc-Handover" not in client.request("/knock/", None, wrong)[2]
    assert status == 403 and token not in str(headers)
    salt, sealed, _ = headers["Vizc-Handover"].split()[-1].split(".")
    pad = hmac.digest(key, f"seal {salt} {port} knock".encode(), "sha256")
    assert bytes(a ^ b for a, b in zip(bytes.fromhex(sealed), pad, strict=True)).decode() == token
    assert not any(token in file.read_text() for file in state_folder.glob("studio/*/port-*"))


def test_an_example_and_an_opened_spec_respect_the_folder(client, folder):
    example = "charts/stacked_bars.viz"
    (name,) = client("open_example", name=example)["draft"]["files"]
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(ROWS)
    opened = client("open_example", name=example)
    assert client("save", draft=opened["draft"], name=opened["name"], seen={})["conflicts"] == []
    assert (folder / name).read_text() == ROWS
    content = (folder / opened["name"]).read_bytes()
    assert client("preview", draft=content.decode(), target="d3")["diagnostics"] == []

    same = client("open_dropped", **client.upload("stacked_bars.viz", content))
    assert same["name"] == "stacked_bars.viz" and list(same["versions"]) == [same["name"]]
    other = client("open_dropped", **client.upload("stacked_bars.viz", content + b"\n"))
    assert other["name"] != same["name"] and other["versions"] == {}
