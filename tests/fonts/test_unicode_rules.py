"""Direction against python-bidi's own engine, and clusters against the regex package."""

import random
import unicodedata

import pytest
import regex
from bidi import get_display

from lcmkit._drawing.fonts.stamps import Cluster, Shape, left_to_right
from lcmkit._text.clusters import clusters, is_emoji
from lcmkit._text.direction import levels
from lcmkit.widgets import Text
from tests.widgets.glass import Cells, Mono

WORDS = [
    "שלום",
    "אב",
    "مرحبا",
    "Pi",
    "x",
    "5",
    "21.5",
    "١٢",
    "°C",
    "%",
    "$",
    *"()[]{}-+,.:/!",
    *"   ",
]


def test_mixed_lines_are_in_the_order_that_get_display_gives():
    chance = random.Random(1)
    for _ in range(2000):
        line = "".join(chance.choices(WORDS, k=chance.randint(1, 12))).strip() or "a"
        base, found = levels(line)
        row = [
            Cluster(char, Shape((), 0), level, base)
            for char, level in zip(line, found, strict=True)
        ]
        assert "".join(left_to_right(row)) == get_display(line), line


@pytest.mark.parametrize(
    "text",
    [
        "👨\u200d👩\u200d👧👍🏽🇺🇦🇯🇵1\ufe0f\u20e3❤\ufe0f\u200d🔥",
        "🏴\U000e0067\U000e0062\U000e0073\U000e0063\U000e0074\U000e007f!",
        "น้ำที่นี่ ผู้ใหญ่",
        "हिन्दी क्षत्रिय किताब स्त्री",
        "বাংলা স্বপ্ন தமிழ் క్షమ",
        "שָׁלוֹם مَرْحَبًا می\u200cخواهم",
        "\u1112\u1161\u11ab글 か\u3099 葛\U000e0100 e\u0302\u0301",
    ],
)
def test_clusters_are_unicodes(text):
    assert clusters(text, 100) == regex.findall(r"\X", unicodedata.normalize("NFC", text))


def test_what_unicode_shows_as_an_emoji_asks_for_colour():
    signs = map(chr, [*range(0x2190, 0x2C00), *range(0x1F300, 0x1FB00)])
    known = [sign for sign in signs if unicodedata.category(sign) == "So"]
    pictures = [sign for sign in known if regex.match(r"\p{Emoji_Presentation}", sign)]
    assert len(pictures) > 1000
    assert all(map(is_emoji, pictures))
    assert not any(map(is_emoji, "☀♥→⚠"))


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("at 10\u00a0kW", ["at", "10 kW"]),
        ("at a\u202fbcd", ["at", "a bcd"]),
        ("re-enter", ["re-", "enter"]),
        ("is -1234", ["is", "-1234"]),
        ("a bcd !", ["a", "bcd !"]),
    ],
)
@pytest.mark.parametrize("glass", [Cells(6, 2), Mono(36, 16)], ids=["cells", "mono"])
def test_rows_break_by_unicodes_rules(glass, text, rows):
    assert [row.rstrip() for row in glass.read(Text(text, wrap=True))] == rows


@pytest.mark.parametrize(
    "text",
    [
        "אב \u2066+972 3-555 0100\u2069 גד",
        "ab \u2067אב 12!\u2069 34 cd",
        "\u2068אב\u2069: 5 ab",
        "אב \u2066ab \u2067גד הו\u2069 12\u2069 זח",
        "אב \u2066unclosed 1 2",
    ],
)
def test_isolates_are_ordered_as_unicode_bidi_orders_them(text):
    letters = clusters(text, 99)
    base, found = levels(letters)
    row = [Cluster(c, Shape((), 0), n, base) for c, n in zip(letters, found, strict=True)]
    unseen = dict.fromkeys(range(0x2066, 0x206A))
    assert "".join(left_to_right(row)).translate(unseen) == get_display(text).translate(unseen)
