"""The live page in Debian's Chromium. Screenshots go to pytest's folder for the test."""

import io
import shutil
import signal
from pathlib import Path

import pytest
from PIL import Image

import lcmkit.blocking
from tests.support.serving import TOKEN, ask, command, eventually, picture, text_on

pytestmark = pytest.mark.rig
FLAGS = [
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--disable-quic", "--no-first-run", "--disable-gpu", "--no-proxy-server"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
ODD_NAME = "<img src=x> & 100%?"
FILE = f"""version = 1
displays.door = {{ module = "grove-lcd-rgb" }}
displays."{ODD_NAME}" = {{ module = "20x4", link = "sim:i2c:" }}
displays.oled = {{ module = "ssd1306-128x64" }}
displays.panel = {{ module = "st7789-240x320", rotate = 90 }}
displays.dial = {{ module = "gc9a01-240x240" }}
"""
DROP = """(card, bytes) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], "a.png", { type: "image/png" }));
    card.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    assert shutil.which("chromium"), "Install Debian's chromium."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)


@pytest.fixture
def visit(browser, tmp_path, monkeypatch):
    """Opens a page, which may raise no error and ask nothing of any other server."""
    monkeypatch.chdir(tmp_path)
    Path("d.toml").write_text(FILE)
    pages, troubles = [], []

    def open_page(url, **options):
        pages.append(page := browser.new_page(**options))
        page.set_default_timeout(20_000)
        page.on("pageerror", troubles.append)
        page.on("console", lambda line: "Policy" in line.text and troubles.append(line.text))
        page.on("request", lambda sent: sent.url.startswith(url) or troubles.append(sent.url))
        page.goto(url)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert troubles == []


def card(page, name):
    return page.get_by_role("region", name=name, exact=True)


def seen(page, name):
    return Image.open(io.BytesIO(card(page, name).locator("canvas").screenshot())).convert("RGB")


def middle(page, name):
    image = seen(page, name)
    return image.getpixel((image.width // 2, image.height // 2))


def test_each_control(visit):
    with command("serve", "d.toml", "--http", 0) as server:
        page = visit(server.url, viewport={"width": 1400, "height": 1200})
        odd = card(page, ODD_NAME)
        odd.get_by_label("Text").fill("<b>Привет</b>\n&amp; 21.5°C")
        odd.get_by_role("button", name="Show").click()
        odd.get_by_role("img", name="<b>Привет</b> &amp; 21.5°C").wait_for()
        assert page.locator("main b, main img").count() == 0

        door = card(page, "door")
        door.get_by_label("Text").fill("Ding dong")
        door.get_by_role("button", name="Message").click()
        eventually(lambda: text_on(server, "door"), "Ding dong")

        def light():
            facts = ask("GET", f"{server.url}/displays").json()[0]["backlight"]
            return facts["level"], facts["color"]

        door.get_by_role("checkbox").click()
        eventually(light, (0, None))
        door.get_by_label("Brightness").fill("80")
        door.get_by_label("Backlight colour").fill("#ff8000")
        eventually(light, (0.8, [255, 128, 0]))
        eventually(door.get_by_role("checkbox").is_checked)
        assert not odd.get_by_label("Brightness").is_visible()
        assert card(page, "oled").get_by_role("checkbox").is_checked()

        card(page, "panel").evaluate(DROP, list(picture("red")))
        eventually(lambda: middle(page, "panel"), (255, 0, 0))
        with page.expect_file_chooser() as chooser:
            card(page, "dial").get_by_role("button", name="Picture").click()
        chooser.value.set_files({"name": "a", "mimeType": "image/png", "buffer": picture("blue")})
        eventually(lambda: middle(page, "dial"), (0, 0, 255))
        card(page, "oled").evaluate(DROP, list(b"no picture"))
        card(page, "oled").get_by_text("is not a picture").wait_for()
        ask("PUT", f"{server.url}/displays/oled", json={"column": ["Boiler", {"gauge": 0.6}]})
        page.wait_for_timeout(300)
        page.screenshot(path="desk.png", full_page=True)


@pytest.mark.parametrize("ratio", [1, 2])
def test_each_dot_is_the_emulated_chips_and_has_sharp_edges(visit, ratio):
    with (
        lcmkit.blocking.open_display("ssd1306-128x64") as lcd,
        lcmkit.blocking.serve_http(lcd, "0") as server,
    ):
        lcd.show("Sharp\n\n  dots ✓")
        page = visit(server.url, device_scale_factor=ratio, viewport={"width": 500, "height": 800})
        card(page, "lcd").get_by_text("up", exact=True).first.wait_for()
        shot, rim = seen(page, "lcd"), 7
        scale = shot.width // (128 + 2 * rim)
        assert scale == 3 * ratio
        glass = shot.crop([edge * scale for edge in (rim, rim, rim + 128, rim + 64)])
        assert len(glass.getcolors()) <= 3  # ink, an unset dot, and the glass between dots
        dots = glass.resize((128, 64), Image.Resampling.NEAREST).convert("L")
        assert dots.point(lambda level: 255 * (level > 127), "1").tobytes() == (
            lcd.emulator.pixels().tobytes()
        )


def test_by_keyboard_alone_with_a_token_and_through_a_fault(visit):
    with (
        lcmkit.blocking.open_display("16x2") as lcd,
        lcmkit.blocking.serve_http(lcd, "0", token=TOKEN) as server,
        lcd.keys() as keys,
    ):
        page = visit(server.url, color_scheme="dark", viewport={"width": 500, "height": 500})
        for token, said in ("wröng", "needs its token"), (TOKEN, "token is wrong"):
            page.get_by_text(said).wait_for()
            page.keyboard.type(f"{token}\n")
        page.get_by_role("button", name="ccw").wait_for()
        page.locator("canvas").focus()
        for key in "ArrowDown", "Shift+Enter", "Tab", "H", "i", "Control+Enter":
            page.keyboard.press(key)
        for key in [*["Tab"] * 4, "Space", "Tab", "Tab", "Enter"]:
            page.keyboard.press(key)
        heard = [" ".join(keys.get(10)) for _ in range(9)]
        assert heard[1::3] == ["down click", "enter hold", "up click"]
        assert (lcd.emulator.text, lcd.emulator.backlight) == ("Hi\n", 0)

        lcd.emulator.unplug()
        page.get_by_label("Text").fill("Anyone there?")
        page.get_by_role("button", name="Message").click()
        page.locator(".state", has_text="down").wait_for()
        page.screenshot(path="down.png")
        lcd.emulator.plug()
        page.locator(".state", has_text="up").wait_for()
        eventually(page.get_by_role("alert", include_hidden=True).text_content, "")


def test_the_demo_moves_and_fits_a_phone(visit):
    with command("demo", "--http", 0) as demo:
        phone = {"viewport": {"width": 360, "height": 740}, "device_scale_factor": 3}
        page = visit(demo.url, is_mobile=True, has_touch=True, **phone)
        eventually(page.locator(".state", has_text="up").count, 5)
        pictures = "[...document.querySelectorAll('canvas')].map((each) => each.toDataURL())"
        first = page.evaluate(pictures)
        eventually(lambda: all(map(str.__ne__, first, page.evaluate(pictures))))
        assert page.evaluate("[document.documentElement.scrollWidth, innerWidth]") == [360, 360]
        page.screenshot(path="phone.png", full_page=True)


def test_it_reconnects_to_a_server_that_was_stopped_or_frozen(visit):
    with command("serve", "d.toml", "--http", 0) as server:
        page = visit(server.url)
        card(page, "door").get_by_label("Text").fill("Half typed")
        server.send_signal(signal.SIGTERM)
        assert server.wait(5) == 0
    page.get_by_text("Reconnecting").wait_for()
    with command("serve", "d.toml", "--http", server.url.removeprefix("http://")) as server:
        ask("PUT", f"{server.url}/displays/door", content="Back")
        page.get_by_role("img", name="Back").wait_for()
        assert card(page, "door").get_by_label("Text").input_value() == "Half typed"
        server.send_signal(signal.SIGSTOP)
        page.get_by_text("Reconnecting").wait_for()
        server.send_signal(signal.SIGCONT)
        page.get_by_text("Live").wait_for()


def test_a_page_of_another_origin_cannot_write(browser, visit):
    """The other site is made up inside the browser."""
    with command("serve", "d.toml", "--http", 0) as server:
        page = browser.new_page()
        other = server.url.replace("127.0.0.1", "127.0.0.2")
        page.route(f"{other}/", lambda route: route.fulfill(body="<p>", content_type="text/html"))
        page.goto(other)
        door = f"{server.url}/displays/door"
        with page.expect_response(f"{door}/message") as answer:
            page.evaluate(
                """(url) => {
                    const form = { action: url, method: "POST", enctype: "text/plain" };
                    document.body.innerHTML = "<form><input name=In></form>";
                    Object.assign(document.forms[0], form).submit();
                }""",
                f"{door}/message",
            )
        assert (answer.value.status, text_on(server, "door")) == (403, "")
        page.close()


def test_glasses_share_a_scale_and_cards_leave_no_holes(visit):
    with command("demo", "--http", 0) as server:
        page = visit(server.url, viewport={"width": 1400, "height": 900})
        eventually(page.locator("canvas[width]").count, 5)
        page.wait_for_timeout(200)
        cards = [card.bounding_box() for card in page.locator("section").all()]
        wide, narrow = (
            page.get_by_label(name, exact=True).locator("canvas").bounding_box()["width"]
            for name in ("PG12032LRS-DGB-H-Q", "NPC1602LRS-JWT-H")
        )
    assert wide / (120 + 14) == narrow / (16 * 6 - 1 + 14)  # each has a rim of 7 dots
    ends = dict.fromkeys({card["x"] for card in cards}, cards[0]["y"])
    for card in cards:
        assert 0 <= card["y"] - min(ends.values()) < 20
        ends[card["x"]] = card["y"] + card["height"]
