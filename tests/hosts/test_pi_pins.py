"""PWM lines and overlays are from the Pi kernel's pwm overlay, and rpi-hardware-pwm's README."""

import pytest

from lcmkit._cli import main

SPI = "spi:?dc=25&reset=24"


@pytest.fixture
def pins(capsys):
    def run(module, link):
        assert main(["pins", module, link]) == 0
        return " ".join(capsys.readouterr().out.split())

    return run


@pytest.mark.parametrize(
    ("channel", "older", "pi_5"),
    [
        (0, "GPIO18, header pin 12, with dtoverlay=pwm in", "GPIO12, header pin 32"),
        (1, "GPIO19, header pin 35, with dtoverlay=pwm,pin=19,func=2", "GPIO13, header pin 33"),
        (2, None, "GPIO18, header pin 12, with dtoverlay=pwm in"),
        (3, None, "GPIO19, header pin 35"),
        (4, None, None),
    ],
)
def test_the_header_pin_of_a_pwm_channel(pins, channel, older, pi_5):
    text = pins("st7789-240x240", f"{SPI}&pwm=0,{channel}")
    for model, pin in {"Pi 1 to 4": older, "Pi 5": pi_5}.items():
        assert f"{model} this PWM channel is {pin}" in text if pin else model not in text
    assert "already" not in text


@pytest.mark.parametrize(
    ("module", "link"),
    [
        ("16x2", "gpio:?rs=25&e=24&data=23,17,18,22&pwm=0,0"),
        ("st7789-240x240", "spi:/dev/spidev1.0?dc=25&pwm=0,0"),  # whose CS is GPIO18
    ],
)
def test_a_pwm_pin_that_the_link_uses_too(pins, module, link):
    text = pins(module, link)
    assert "dtoverlay=pwm in config.txt. The link uses that line already" in text
    assert text.count("already") == 1


def test_another_boards_pwm_gets_no_header_pin(pins):
    assert "Raspberry" not in pins("16x2", "gpio:/dev/gpiochip2?rs=1&e=2&data=3,4,5,6&pwm=0,0")


@pytest.mark.parametrize(
    ("link", "cautioned"),
    [("spi:?dc=25&mode=3", True), (f"{SPI}&mode=3", False), ("spi:?dc=25", False)],
)
def test_mode_3_needs_a_reset_line(pins, link, cautioned):
    assert ("add reset= to the link" in pins("st7789-240x240", link)) == cautioned


@pytest.mark.parametrize(("backpack", "low"), [("openlcd", True), ("serlcd", False)])
def test_an_openlcd_is_a_3v3_board(pins, backpack, low):
    text = pins("16x2", f"serial:?backpack={backpack}")
    assert ("is a 3.3 V board" in text) == ("VCC 3.3 V" in text) == low
    assert ("A 5 V board's TX" in text) != low
