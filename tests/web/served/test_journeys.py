"""The page in a real browser."""

import csv
import io
import re
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest
from workbench_samples import SCRIPT, need, sample_trees

from spacy_disco.treebanks import read_treebank
from spacy_disco.treebanks.store import Corpus, Corrections, SourceFile

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE = 30_000


@pytest.fixture(scope="module")
def window():
    """One for all tests, since it is dear. Each has a port, and so an origin, of its own."""
    need(CHROMIUM and find_spec("playwright"), "Playwright, and Chromium: apt-get install chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        window = playwright.chromium.launch_persistent_context(
            "",
            executable_path=CHROMIUM,
            args=["--disable-gpu", "--disable-software-rasterizer"],
            permissions=["clipboard-read", "clipboard-write"],
            viewport={"width": 1000, "height": 640},
        )
        yield window
        window.close()


@pytest.fixture
def expect(window):
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE)
    return expect


@pytest.fixture
def visit(window):
    """Opens a tab. A fault in a script, a breach of the policy or an alert fails the test."""
    pages, faults = [], []

    def open_tab(client, path):
        page = window.new_page()
        pages.append(page)
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda line: "Policy" in line.text and faults.append(line.text))
        page.goto(str(client.base_url.join(path)))
        return page

    yield open_tab
    for page in pages:
        page.close()
    assert faults == []


def label(page, text):
    return page.locator(".tree .label").filter(has_text=re.compile(f"^{re.escape(text)}$")).first


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).first.click()
    return Path(download.value.path()).read_bytes()


def stored(corpus, number):
    return Corrections(corpus).sentence(number)


def test_parse(serve, tmp_path, visit, expect):
    path = tmp_path / "new.corpus"
    page = visit(serve(path), "/")
    page.get_by_label("Text to parse").fill("Die Versicherung kann man sparen.")
    label(page, "VP").hover()
    expect(page.locator(".token.lit")).to_have_text(["Die", "Versicherung", "sparen"])
    expect(page.get_by_role("tooltip")).to_contain_text("verb phrase")

    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("status")).to_have_text("Copied as discbracket.")
    assert "(VP (NP (ART 0=Die)" in page.evaluate("navigator.clipboard.readText()")
    page.locator("#parses").get_by_label("Format").select_option("png")
    assert downloaded(page, "Download").startswith(b"\x89PNG")

    page.get_by_label("Text to parse").fill("Der Blorp hat den Quark mit dem Fnord gezupft.")
    expect(page.locator(".doubtful").first).to_be_visible()
    page.get_by_label("Next alternative").click()
    expect(page.locator(".place")).to_contain_text("Alternative 1")
    expect(page.locator(".changes :is(ins, del)").first).to_be_visible()

    page.get_by_role("button", name="Add to corpus").click()
    expect(page.locator("#jobs")).to_contain_text("Added 1 sentence to new.corpus.")
    page.get_by_role("button", name="Add a file").click()
    file = {"name": "two.txt", "mimeType": "text/plain", "buffer": b"Sie kam.\nEr ging.\n"}
    page.locator("#file").set_input_files(file)
    page.get_by_role("button", name="Add", exact=True).click()
    expect(page.locator("#corpus-name")).to_have_text("new.corpus · 3 sentences")
    assert [file.name for file in Corpus(path).files()] == ["typed text", "two.txt"]


def test_search(client, corpus, visit, expect):
    corpus.add([SourceFile("many", sample_trees()[1:2] * 20)])
    page = visit(client, "/search")
    page.get_by_label("Syntax").select_option("tregex")
    page.locator("#pattern").fill("S < < NP")
    expect(page.locator("#pattern-fault mark")).to_have_text("<")
    page.get_by_label("Syntax").select_option("native")
    page.locator("#pattern").fill("S < *[function=SB]=who")
    expect(page.locator("#pattern-fault")).to_be_hidden()
    press(page, "Enter")
    expect(page.locator("#summary")).to_have_text("22 matches in 22 sentences")
    page.get_by_role("link", name="Next").click()
    expect(page.locator(".hit")).to_have_count(2)
    page.go_back()

    page.locator(".hit summary", has_text="markup").click()
    expect(page.locator(".tree .word").first).to_have_text(SCRIPT)
    expect(page.locator(".tree .selected")).to_have_text("S")
    expect(page.locator("main script")).to_have_count(0)
    page.get_by_role("button", name="Use as example").click()
    label(page, "S").click()
    label(page, "<b>").click()
    expect(page.locator("#pattern")).to_have_value('S < "<b>"')

    page.reload()  # The query is in the address, and the example's pattern was not yet run.
    page.get_by_role("button", name="Counts").click()
    page.locator("#by").select_option("who.word")
    expect(page.locator("tbody th")).to_have_text(["Sie", SCRIPT])
    expect(page.locator(".count-bar")).to_have_count(2)
    rows = list(csv.reader(io.StringIO(downloaded(page, "Download CSV").decode("utf-8-sig"))))
    assert [row[:2] for row in rows] == [["who.word", "matches"], ["Sie", "21"], [SCRIPT, "1"]]

    page.get_by_role("button", name="Hits").click()
    page.locator(".hit summary", has_text="markup").click()
    page.get_by_role("link", name="Open in the editor").click()
    expect(page.locator("#sentence-name")).to_have_text("sample.export · markup")
    expect(page.locator("#queued a")).to_have_count(22)
    press(page, "Enter")
    expect(page.locator("#sentence-name")).to_have_text("many · shared")


def test_correct_by_keyboard_alone(client, corpus, visit, expect):
    """The keys come faster than the server's answers."""
    page = visit(client, "/correct")
    expect(page.locator("#sentence-name")).to_have_text("sample.export · owl")
    press(page, "?")
    expect(page.get_by_role("dialog")).to_contain_text("Dissolve the phrase")
    press(page, "Escape")

    press(page, "End ArrowLeft ArrowUp d")  # No AP.
    press(page, "End ArrowLeft Space Home Space g v p Enter")  # "Die ... sparen", by completion.
    press(page, "f o c Enter")
    press(page, "Home ArrowRight ArrowUp m ArrowDown ArrowLeft Escape")  # A change of mind.
    expect(page.locator("#decisions")).to_contain_text("VP-OCDie … sparen")
    assert stored(corpus, 1).tree.is_discontinuous
    press(page, "Home ArrowRight m ArrowUp ArrowLeft Enter")  # "Versicherung" joins the VP.
    press(page, "Home Shift+ArrowRight r n p Enter")
    press(page, "End ArrowLeft l v v p p Enter z y z")
    press(page, "Enter")

    expect(page.locator("#sentence-name")).to_have_text("sample.export · markup")
    sentence = stored(corpus, 1)
    assert str(sentence.tree) == (
        "(ROOT (S (VP (NP (ART 0=Die) (NN 1=Versicherung)) (VVINF 4=sparen)) (VMFIN 2=kann)"
        " (PIS 3=man)) ($. 5=.))"
    )
    assert (sentence.status, sentence.can_redo) == ("accepted", True)
    assert sentence.tree.phrases()[1].function == "OC"
    assert (sentence.tree.comment, sentence.tree.leaves[2].lemma) == ("checked by nobody", "können")
    assert str(sentence.original) == str(sample_trees()[0])

    press(page, "z Home ArrowUp x")  # Back to the accepted one, whose NP is then forbidden.
    expect(page.locator("#decisions .forbidden").last).to_contain_text("Die Versicherung")
    sentence = stored(corpus, 1)
    assert sentence.status == "open" and 0b11 not in sentence.tree.spans().values()
    assert 0b10011 in sentence.tree.spans().values()


def test_correct_by_mouse_in_two_tabs(client, corpus, visit, expect):
    stale, page = visit(client, "/correct"), visit(client, "/correct")
    expect(label(stale, "AP")).to_be_visible()
    label(page, "PIS").drag_to(label(page, "S"))
    expect(page.locator("#saved")).to_have_text("Saved")
    label(page, "AP").dblclick()
    page.get_by_role("option", name="VP non-finite").first.click()
    label(page, "VP").hover()
    label(page, "NP").click()
    page.get_by_role("button", name="Move").click()
    label(page, "VP").click()
    expect(page.locator("#decisions")).to_contain_text("Die Versicherung … sparen")
    corrected = str(stored(corpus, 1).tree)
    assert "(VP (NP (ART 0=Die) (NN 1=Versicherung)) (VVINF 4=sparen))" in corrected

    press(stale, "ArrowUp d Enter")
    expect(stale.get_by_role("status")).to_contain_text("changed elsewhere")
    expect(label(stale, "VP")).to_be_visible()
    assert (str(stored(corpus, 1).tree), stored(corpus, 1).status) == (corrected, "open")

    page.get_by_role("button", name="Accept").click()
    expect(page.locator("#accepted-count")).to_have_text("1 of 3 accepted")
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as download:
        page.get_by_role("dialog").get_by_role("button", name="Download").click()
    [exported] = read_treebank(download.value.path())
    assert (exported.id, exported.comment, str(exported)) == ("owl", "checked by nobody", corrected)

    # Retraining has found the same tree for the open sentence, so the next action counts.
    expect(page.locator("#sentence-name")).to_have_text("sample.export · markup")
    Corrections(corpus).replace_untouched({3: sample_trees()[2]})
    page.evaluate("import('/static/correct/editor.js').then(({editor}) => editor.catchUp())")
    page.get_by_role("button", name="Accept").click()
    expect(page.locator("#accepted-count")).to_have_text("2 of 3 accepted")
