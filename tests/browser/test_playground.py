import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from audio import decoded, silences_ms
from playwright.sync_api import expect, sync_playwright
from servers import running_server

from phrasebreak.options import Use, options_for
from phrasebreak.text.formats import FORMATS

pytestmark = pytest.mark.browser

TEXT = "When it's <b>late</b>, the ferry stays in port."
MARKS = {"none": "", "minor": "|", "major": "||"}
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert path, "Install Chromium, or set CHROMIUM to its path."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


@pytest.fixture
def page(browser, server):
    """Fails the test if the page throws, or asks any other host for anything."""
    context = browser.new_context(
        viewport={"width": 980, "height": 800}, permissions=["clipboard-read", "clipboard-write"]
    )
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.route(
        lambda url: not url.startswith("http://127.0.0.1:"),
        lambda route: (faults.append(route), route.abort()),
    )
    page.goto(server.url)
    expect(page.locator(".word").first).to_have_text("The")
    yield page
    context.close()
    assert faults == []


def screenshot(page, name):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png")


def type_text(page, text):
    page.get_by_label("Text", exact=True).fill(text)
    expect(page.locator(".word")).to_have_text(text.split())


def copied(page, name):
    page.get_by_role("button", name=f"Copy {name}", exact=True).click()
    expect(page.locator("#status")).to_have_text(f"Copied the {name}.")
    return page.evaluate("navigator.clipboard.readText()")


def settled(page):
    expect(page.locator("#result")).to_have_attribute("aria-busy", "false")


def shown_pauses(page):
    settled(page)
    return page.locator(".pause").evaluate_all("all => all.map(each => Number(each.dataset.ms))")


def assert_one_result(page):
    """The view, the copied SSML and the answer to the copied command agree."""
    shown, ssml = shown_pauses(page), copied(page, "SSML")
    done = subprocess.run(copied(page, "curl command"), shell=True, capture_output=True)
    answer = json.loads(done.stdout)
    words = [word for sentence in answer["sentences"] for word in sentence["words"]]
    marks = page.locator(".juncture").evaluate_all("all => all.map(each => each.dataset.mark)")
    assert marks == [MARKS[word["break"]] for word in words if word["break"] != "sentence"]
    assert (shown, ssml) == ([w["pause_ms"] for w in words if w["pause_ms"]], answer["rendered"])
    return ssml


@pytest.mark.parametrize("text", [TEXT, "Tom & Jerry know that 2 + 2 = 4"])
def test_typed_text_is_shown_whole_and_stays_text(page, text):
    type_text(page, text)
    expect(page.locator(".juncture")).to_have_count(len(text.split()) - 1)
    expect(page.locator("#phrases b")).to_have_count(0)
    assert_one_result(page)


def test_a_chosen_parse_is_the_one_that_is_copied(page):
    screenshot(page, "playground")
    page.get_by_label("Model").select_option("taylor-black")
    first = assert_one_result(page)
    fourth = page.locator("#parses button").nth(3)
    expect(fourth.locator("mark").first).to_be_visible()
    fourth.press("Enter")
    expect(fourth).to_have_attribute("aria-pressed", "true")
    expect(fourth).to_be_focused()
    assert_one_result(page)
    assert '"breaks"' in copied(page, "curl command")
    page.get_by_role("button", name="Undo my changes").click()
    assert assert_one_result(page) == first


def test_a_break_is_changed_by_keyboard_and_gets_its_pause(page):
    type_text(page, "We stay in port.")
    page.get_by_role("button", name="Copy curl command").focus()
    for key in ("Tab", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Light break after stay")).to_be_focused()
    light = shown_pauses(page)[0]
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Full break after stay")).to_be_focused()
    assert 0 < light <= shown_pauses(page)[0]
    assert "stay<break" in assert_one_result(page)


def test_the_slider_and_the_pause_options_change_the_ssml(page):
    seen = {assert_one_result(page)}
    page.get_by_role("slider", name="Number of breaks").press("End")
    seen.add(assert_one_result(page))
    page.get_by_text("Pauses, chunks").click()
    page.get_by_label("Sentence pause").fill("2000")
    assert '"2000ms"' in assert_one_result(page)
    assert len(seen) == 2


def test_no_old_result_stands_under_an_error_or_while_waiting(page):
    page.get_by_label("Read as").select_option("ssml")
    page.get_by_label("Text", exact=True).fill("<speak>Your order has <emphasis>shipped</speak>")
    expect(page.get_by_role("alert")).to_contain_text("not well formed")
    for waiting in (False, True):
        if waiting:
            type_text(page, "Fine.")
            page.route("**/predict", lambda _: None)
            page.get_by_label("Text", exact=True).fill("Never answered.")
        expect(page.locator(".word, #parses button")).to_have_count(0)
        for name in ("Listen", "Copy SSML", "Copy curl command"):
            expect(page.get_by_role("button", name=name)).to_be_disabled()


def test_every_option_of_the_service_has_a_field(page):
    for name in options_for(Use.TEXT).keys() - {"break_bias", "breaks", "tags"}:
        expect(page.locator(f"#{name}")).to_have_count(1)
    expect(page.locator("#input_format option")).to_have_count(len(FORMATS))


def test_chunks_have_their_sizes_and_a_button_each(page):
    page.get_by_text("Pauses, chunks").click()
    page.get_by_label("Read as").select_option("markdown")
    page.get_by_label("Write as").select_option("text")
    page.get_by_label("Characters in a chunk").fill("30")
    page.get_by_label("citations").check()
    page.get_by_label("Text", exact=True).fill("<think>Hm.</think>Go home.[1] Sleep well.")
    expect(page.locator(".word")).to_have_text(["Go", "home.", "Sleep", "well."])
    expect(page.locator("#skipped")).to_contain_text("thinking at characters 0 to 18")
    expect(page.locator("#chunks li").last).to_contain_text("11 characters")
    assert copied(page, "chunk 2").strip() == "Sleep well."
    screenshot(page, "options")


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("# Go\n\n**now**", "Markdown"),
        ("<speak>Go now</speak>", "SSML"),
        ("<p>Go<p>now", "HTML"),
        ("1\n00:00:01,000 --> 00:00:02,000\nGo now", "Subtitles"),
    ],
)
def test_it_offers_to_read_pasted_markup_so(page, text, label):
    page.get_by_label("Text", exact=True).fill(text)
    page.get_by_role("button", name=f"This looks like {label}").click()
    expect(page.locator(".word")).to_have_text(["Go", "now"])
    expect(page.locator("#suggestion")).to_be_hidden()


def test_each_sample_is_read_in_its_own_format(page):
    for sample in page.locator("#samples button").all():
        sample.click()
        settled(page)
        expect(page.locator("#phrases")).not_to_contain_text("*")
        assert page.locator(".phrase").count() > 2


def test_a_chapter_keeps_its_actions_in_reach_and_has_alternatives_by_sentence(page):
    type_text(page, "The boat was late again that day. " * 170 + "So we all walked home.")
    page.locator(".word").last.click()
    expect(page.locator("#parses button").first).to_contain_text("So we all walked home.")
    expect(page.get_by_role("button", name="Copy SSML")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollHeight") < 1600


def test_without_an_engine_the_browser_speaks_each_piece(page):
    # Headless Chromium has no voices, so the calls are recorded in their place.
    page.evaluate(
        "() => { window.said = []; speechSynthesis.speak = (u) => { said.push(u.text); "
        "u.onend(); }; }"
    )
    expect(page.get_by_text("--speech-engine piper")).to_be_visible()
    type_text(page, "Tom & Jerry left. We stay.")
    page.get_by_role("button", name="Listen").click()
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    expect(page.get_by_role("button", name="Listen")).to_be_visible()
    assert page.evaluate("said") == ["Tom & Jerry left.", "We stay."]


def test_the_audio_has_the_pauses_that_are_shown(page):
    with running_server(models="neural", speech_engine="espeak-ng") as speaking:
        page.goto(speaking.url)
        type_text(page, "When the rain was over, we all ran away. Nobody was around.")
        page.get_by_role("button", name="No break after all").click()
        expect(page.get_by_role("button", name="Light break after all")).to_be_visible()
        shown = shown_pauses(page)
        page.get_by_role("button", name="Listen").click()
        expect(page.locator(".speaking")).to_contain_text("Nobody", timeout=20_000)
        with page.expect_download() as download:
            page.get_by_role("link", name="Download").click()
        heard = silences_ms(*decoded(download.value.path().read_bytes()))
        assert heard == pytest.approx(shown, abs=40)

        page.get_by_role("button", name="Hear the engine alone").click()
        expect(page.locator("audio")).to_have_count(2)
        screenshot(page, "listening")
        page.get_by_label("Text", exact=True).fill("Other words.")
        expect(page.locator("audio")).to_have_count(0)


def test_nothing_overflows_at_phone_width(page):
    page.set_viewport_size({"width": 360, "height": 900})
    screenshot(page, "phone")
    type_text(page, "See https://example.org/" + "a" * 80 + " now.")
    for summary in page.locator("summary").all():
        summary.click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_reload_keeps_the_text_and_the_settings_but_not_the_key(page):
    with running_server(models="neural", api_key="sesame") as guarded:
        page.goto(guarded.url)
        expect(page.get_by_role("alert")).to_contain_text("needs a key. Type it")
        page.get_by_label("Key", exact=True).fill("wrong")
        expect(page.get_by_role("alert")).to_contain_text("That key is wrong")
        page.get_by_label("Key", exact=True).fill("sesame")
        page.get_by_label("Write as").select_option("pause-tags")
        type_text(page, TEXT)
        expect(page.get_by_role("alert")).to_be_hidden()
        page.reload()
        expect(page.get_by_label("Write as")).to_have_value("pause-tags")
        expect(page.get_by_label("Text", exact=True)).to_have_value(TEXT)
        expect(page.get_by_label("Key", exact=True)).to_have_value("")
        assert "sesame" not in page.evaluate("JSON.stringify([localStorage, sessionStorage])")


@pytest.mark.parametrize(
    ("fail", "message"),
    [
        (lambda route: route.abort(), "cannot be reached. Check"),
        (lambda route: route.fulfill(status=502, body="<html>"), "in its place (status 502)"),
        (lambda route: route.fulfill(status=200, body="<html>"), "in its place (status 200)"),
    ],
)
def test_a_failure_on_the_way_gets_a_plain_sentence(page, fail, message):
    page.route("**/predict", fail)
    page.get_by_role("slider").press("End")
    expect(page.get_by_role("alert")).to_contain_text(message)
    expect(page.locator(".word")).to_have_count(0)


def test_the_api_reference_runs_its_example_with_no_other_host(page):
    page.get_by_role("link", name="API reference").click()
    page.locator(".opblock-post").first.click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"marked"')


def test_the_whole_gap_between_two_words_takes_a_click(page):
    type_text(page, "We all ran away.")
    gap = page.get_by_role("button", name="No break after all")
    gap.click(position={"x": gap.bounding_box()["width"] - 3, "y": 10}, timeout=2000)
    expect(page.get_by_role("button", name="Light break after all")).to_be_visible()
