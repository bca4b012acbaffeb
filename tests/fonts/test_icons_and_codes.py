"""`mdi:` icons, and a QR code as another library reads it."""

import sys

import pytest
import zxingcpp
from PIL import Image

from lcmkit import InputError
from lcmkit.widgets import Icon, QrCode
from tests.widgets.glass import Cells, Color, Mono, ink


def test_an_mdi_icon(monkeypatch):
    # By its name: the font's `square` is 18 of 24 units wide, in the middle.
    assert ink(Mono(24, 24).frame(Icon("mdi:square", scale=3))) == (3, 3, 21, 21)
    assert Cells(1, 1).frame(Icon("MDI:Weather-Rainy")) == Cells(1, 1).frame(Icon("rain"))
    for name, opposite in (
        ("wifi-off", "wifi"),
        ("lan-disconnect", "network"),
        ("battery-10", "battery"),
    ):
        assert Cells(1, 1).frame(Icon(f"mdi:{name}")) != Cells(1, 1).frame(Icon(opposite))
    assert Color().frame(Icon("mdi:import")).any()
    with pytest.raises(InputError, match="Did you mean mdi:water-boiler"):
        Icon("mdi:water-boyler")
    monkeypatch.setitem(sys.modules, "fonticon_mdi7", None)
    with pytest.raises(InputError, match=r"lcmkit\[icons\]"):
        Icon("mdi:home")


def test_a_qr_code_of_kana_scans_as_itself():
    [code] = zxingcpp.read_barcodes(Image.fromarray(Color().frame(QrCode("ようこそ"))))
    assert code.text == "ようこそ"
