import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from servers import running_server

pytestmark = pytest.mark.browser

TEXT = "When it's <b>late</b>, the ferry stays in port."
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


def test_typed_text_is_phrased_and_stays_text(page):
    screenshot(page, "playground")
    type_text(page, TEXT)
    expect(page.locator(".juncture")).to_have_count(7)
    expect(page.locator(".phrase").first).to_have_text("When it's <b>late</b>,")
    expect(page.locator("#phrases b")).to_have_count(0)


def test_model_bias_and_nbest_work_by_keyboard(page, phraser):
    type_text(page, TEXT)
    page.keyboard.press("Tab")
    page.keyboard.type("function")
    expect(page.locator(".phrase")).to_have_text(
        ["When it's <b>late</b>,", "the ferry stays", "in port."]
    )
    page.keyboard.press("Home")
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    expect(page.locator("#parses button")).to_have_count(10)
    page.keyboard.press("End")
    expect(page.locator(".phrase")).to_have_count(
        phraser.predict(TEXT, break_bias=6).marked.count(" |")
    )
    second = page.locator("#parses button").nth(1)
    second.press("Enter")
    expect(second).to_have_attribute("aria-pressed", "true")
    expect(page.locator(".phrase")).to_have_count(second.inner_text().replace("||", "|").count("|"))


def test_the_copied_curl_command_returns_the_copied_ssml(page):
    type_text(page, TEXT)
    copied = []
    for name in ("SSML", "curl command"):
        page.get_by_role("button", name=f"Copy {name}").click()
        expect(page.locator("#status")).to_have_text(f"Copied the {name}.")
        copied.append(page.evaluate("navigator.clipboard.readText()"))
    assert (
        json.loads(subprocess.run(copied[1], shell=True, capture_output=True).stdout)["rendered"]
        == copied[0]
    )


def test_options_for_engines_reach_the_request(page):
    page.get_by_text("Options for engines").click()
    page.get_by_label("Read as").select_option("markdown")
    page.get_by_label("Write as").select_option("ssml-fragment")
    page.get_by_label("Sentence pause").fill("70")
    page.get_by_label("Bytes in a chunk").fill("16")
    page.get_by_label("citations").check()
    page.get_by_label("Text", exact=True).fill("<think>Hm.</think>Go home.[1] Sleep well.")
    expect(page.locator(".word")).to_have_text(["Go", "home.", "Sleep", "well."])
    expect(page.locator("#skipped")).to_contain_text("thinking at characters 0 to 18")
    expect(page.locator("#chunks li")).to_have_count(2)
    expect(page.locator("#curl")).to_contain_text('"sentence_pause_ms":70')
    screenshot(page, "options")


def test_listen_hands_each_phrase_to_the_browsers_voice(page):
    # Headless Chromium has no voices, so the calls are recorded in their place.
    page.evaluate(
        "() => { window.said = []; speechSynthesis.speak = (u) => { said.push(u.text); "
        "u.onend(); }; }"
    )
    type_text(page, "When it rains, we stay.")
    page.get_by_role("button", name="Listen").click()
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    expect(page.get_by_role("button", name="Listen")).to_be_visible()
    assert page.evaluate("said") == ["When it rains,", "we stay."]


def test_nothing_overflows_at_phone_width(page):
    page.set_viewport_size({"width": 360, "height": 900})
    screenshot(page, "phone")
    type_text(page, "See https://example.org/" + "a" * 80 + " now.")
    page.get_by_text("Text for the engine").click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_playground_takes_a_key(page):
    with running_server(models="neural", api_key="sesame") as guarded:
        page.goto(guarded.url)
        expect(page.get_by_role("alert")).to_contain_text("key is missing")
        page.get_by_label("Key").fill("sesame")
        expect(page.locator(".word").first).to_have_text("The")
        expect(page.get_by_role("alert")).to_be_hidden()


def test_the_api_reference_runs_its_example_with_no_other_host(page):
    page.get_by_role("link", name="API reference").click()
    page.locator(".opblock-post").first.click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"marked"')
