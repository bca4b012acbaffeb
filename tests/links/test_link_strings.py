import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit import CharacterModule, ColorModule, InputError, MonoModule
from lcmkit._links import parse_link
from lcmkit._modules import MODULES, find_module

GPIO = "gpio:/dev/gpiochip0?rs=25&e=24&data=23,17,18,22"
EIGHT = "data=7,8,9,10,11,12,13,14"


def parse(module, link):
    wiring = parse_link(link, find_module(module))
    wiring.check_device()
    return wiring


@pytest.mark.parametrize(
    ("module", "link", "expected"),
    [
        ("16x2", GPIO, {"device": "/dev/gpiochip0", "readable": False}),
        ("16x2", GPIO + "&rw=5", {"readable": True}),
        ("16x2", " GPIO:?RS=25 & e=24&data=23, 17,18,22& ", {"device": ""}),
        ("16x2", "i2c:/dev/i2c-1?addr=0x3F", {"address": 0x3F, "readable": False}),
        ("16x2", "i2c:", {"device": "/dev/i2c-1", "address": 0x27, "expander": "pcf8574"}),
        ("16x2", "i2c:3?addr=0x27&read=true", {"device": "/dev/i2c-3", "address": 0x27}),
        ("sed1520-122x32", "i2c:", {"address": 0x20, "expander": "mcp23017"}),
        ("PG12032LRS-DGB-H-Q", f"gpio:?a0=4&e1=5&e2=6&{EIGHT}", {"readable": False}),
        ("st7789-240x240", "spi:/dev/spidev0.0?dc=9&mode=3&pwm=0,1", {"mode": 3, "pwm": (0, 1)}),
        ("16x2", "serial:COM3?backpack=matrix-orbital", {"device": "COM3", "baud": 19200}),
        ("16x2", "tcp:[::1]:23?backpack=adafruit", {"baud": 9600}),
        ("16x2", "ble:AA:BB:CC:DD:EE:FF?backpack=openlcd", {"device": "AA:BB:CC:DD:EE:FF"}),
        (
            "16x2",
            "ble:My%20LCD%3F?backpack=bridge&write=FFE1",
            {"device": "My LCD?", "write": "0000ffe1-0000-1000-8000-00805f9b34fb", "baud": 115200},
        ),
    ],
)
def test_good_links(module, link, expected):
    wiring = parse(module, link)
    assert {name: getattr(wiring, name) for name in expected} == expected


@pytest.mark.parametrize(
    ("module", "link", "message"),
    [
        ("NPC1602LRS-JWT", "i2c:", "Did you mean NPC1602LRS-JWT-H"),
        ("PC1601LRU-AVB-B-Q", "i2c:", "Did you mean PC1601LRU-AWB-B-Q"),
        ("st7789-320x240", "spi:?dc=1", "Use st7789-240x320, and rotate"),
        ("i2c:", "16x2", "The module comes first"),
        ("16x2", "i2c:0x27", r"i2c-1\?addr=0x27"),
        ("16x2", "/dev/i2c-1", "does not start with its kind"),
        ("16x2", "12c:/dev/i2c-1", "Did you mean i2c"),
        ("16x2", "i2c:?adress=0x27", "Did you mean addr"),
        ("16x2", "i2c:/dev/i2c-1&addr=0x27", r"put \? before"),
        ("16x2", "i2c:?addr=27", "Write addr=0x27"),
        ("16x2", "i2c:?addr=3f", "Write addr=0x3f"),
        ("16x2", "i2c:?addr=38", "Write addr=0x38"),
        ("16x2", "i2c:?addr=0x99", "addr takes"),
        ("16x2", "i2c:?addr", "needs a value"),
        ("16x2", "i2c:?addr=0x27&addr=0x26", "twice"),
        ("16x2", "i2c:?board=mjkz", "Did you mean mjkdz"),
        ("16x2", "i2c:?board=mcp23008&read=true", "does not wire R/W"),
        ("16x2", "i2c:?board=mcp23017&rs=0&e=1&rw=2&data=4,5,6,7&read=true", "pins 7 and 15"),
        ("16x2", "i2c:?rs=8&e=2&data=4,5,6,7", "rs takes a whole number from 0 to 7"),
        ("16x2", "gpio:?rs=17&e=24&data=23,17,18,22", "Pin 17 is used twice, for rs and for data"),
        ("16x2", "gpio:?rs=1&e=2&data=3,4,5", "4 or 8 lines.*has rs, e, 3 data lines"),
        ("16x2", "gpio:?rs=1&data=3,4,5,6", "needs rs=, e="),
        ("16x2", GPIO + "&wr=1", "mixes a 6800 bus"),
        ("16x2", GPIO + "&red=1", "all of red"),
        ("16x2", GPIO + "&backlight=1&pwm=0,0", "both backlight= and pwm="),
        ("40x4", GPIO, "Add e2="),
        ("PG12032LRS-DGB-H-Q", f"gpio:?a0=4&wr=5&{EIGHT}", "Add cs1= and cs2="),
        ("PG12032LRS-DGB-H-Q", "i2c:?board=pcf8574", "8 lines in data="),
        ("PH240320T075-ZEA", GPIO, "needs rs=, wr="),
        ("16x2", "spi:?dc=9", "has no SPI"),
        ("st7789-240x240", "spi:", "needs dc="),
        ("16x2", "serial:/dev/ttyUSB0", "Add backpack="),
        ("16x2", "serial:?backpack=openlcd", "Name the port"),
        ("16x2", "serial:COM3?backpack=matrixorbital", "Did you mean matrix-orbital"),
        ("16x2", "serial:COM3?backpack=openlcd&rs=3", "fixed wiring"),
        ("16x2", "serial:COM3?backpack=bridge&rs=1", "the bridge's serial port"),
        ("st7789-240x240", "serial:COM3?backpack=openlcd", "Use backpack=bridge"),
        ("16x2", "tcp:localhost?backpack=openlcd", "a host and a port"),
        ("16x2", "ble:x?backpack=openlcd&write=zz", "a UUID"),
        ("16x2", "i2c:/dev/\x1b[2J", "control character"),
        ("16x2", "i2c:/dev/%00", "control character"),
        ("16x2", "i2c:" + "x" * 2000, "longer than"),
    ],
)
def test_mistakes_name_the_remedy(module, link, message):
    with pytest.raises(InputError, match=message):
        parse(module, link)


NAMES = ["rs", "e", "e2", "wr", "data", "addr", "board", "backpack", "baud", "boot", "pwm", "dc"]
VALUES = st.sampled_from(["1", "2", "3,4,5,6", "bridge", "serlcd", "nan", "-1"]) | st.text(
    max_size=4
)


@given(
    st.sampled_from(sorted(MODULES)),
    st.sampled_from(["gpio", "i2c", "spi", "serial", "tcp", "ble"]),
    st.text(max_size=8),
    st.dictionaries(st.sampled_from(NAMES), VALUES, max_size=4),
)
def test_any_link_is_understood_or_refused(module, scheme, device, options):
    link = f"{scheme}:{device}?" + "&".join(f"{name}={value}" for name, value in options.items())
    try:
        wiring = parse(module, link)
    except InputError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert wiring.scheme == scheme


def test_module_names_take_any_case():
    assert find_module(" npc1602lrs-jwt-h").rom == "0T"
    assert find_module("20X4") is find_module("20×4")


@pytest.mark.parametrize(
    ("describe", "message"),
    [
        (lambda: CharacterModule(columns=41, rows=2), "columns must be"),
        (lambda: CharacterModule(columns=16, rows=3), "not 3"),
        (lambda: CharacterModule(columns=16, rows=2, linear=True), "one row"),
        (lambda: CharacterModule(columns=16, rows=2, rom="OT"), "Choose from: 0A, 0B, 0T, A02"),
        (lambda: MonoModule(width=120, split=20), "split must be a whole number from 40 to 80"),
        (lambda: ColorModule(width=240, height=240, offset=(0, 81)), "y offset"),
        (lambda: ColorModule(width=240, height=240, setup=("B7 35",)), "must be bytes"),
    ],
)
def test_a_description_is_checked(describe, message):
    with pytest.raises(InputError, match=message):
        describe()


def test_only_byte_streams_work_without_linux(monkeypatch):
    monkeypatch.setattr("sys.platform", "win32")
    assert parse("16x2", "serial:COM3?backpack=bridge").device == "COM3"
    with pytest.raises(InputError, match="i2c: links need Linux"):
        parse("16x2", "i2c:")
