import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit._text.shaping import lines


@pytest.mark.parametrize(
    "end", ["\n", "\r\n", "\r", "\r\r\n", "\v", "\f", "\x85", "\u2028", "\u2029"]
)
def test_line_ends(end):
    assert lines(f"a{end}b") == lines(f"a{end}b{end}") == [["a"], ["b"]]


def test_empty_lines():
    assert lines("") == []
    assert lines("\n") == [[]]
    assert lines("\na\n\n") == [[], ["a"], []]


@pytest.mark.parametrize(
    ("text", "letters"),
    [
        ("\ta\tbcde\tf", "    a   bcde    f"),
        ("e\u0301\u200b\tx", "é   x"),
        ("a\0\x07\x08\x1c\x7f\x80b", "ab"),
        ("\x1b[1;31ma\x1b[0m\x1b(B\x1b[?25l\x9b2Jb\x1b[3", "ab"),
        ("\x1b]0;title\x07a\x1b]8;;file:x\x1b\\b\x1b]8;;\x1b\\", "ab"),
        ("a\x1bb", "ab"),
        ("\ufeffa\xad\u200b\u200c\u200d\u200e\u202e\u2060b", "ab"),
        ("a\xa0\u2009\u202f\u3000b", "a    b"),
        ("и\u0306か\u3099\u212b\u2126", "йがÅΩ"),
        ("e\u0302\u0323e\u0323\u0302", "ệệ"),
        ("\u1112\u1161\u11ab", "한"),
        ("и\u0301x", ["и\u0301", "x"]),
        ("\u0301a", "a"),
        ("कि", ["कि"]),
        ("❤\ufe0f1\ufe0f\u20e3", "❤1"),
        ("👨\u200d👩\u200d👧👍🏽👩🏽\u200d💻❤\ufe0f\u200d🔥", "👨👍👩❤"),
        ("🇩🇪🇫🇷", ["🇩🇪", "🇫🇷"]),
        ("a\udc80\ud800\ue000\U000f0001b", "a????b"),
    ],
    ids=ascii,
)
def test_letters(text, letters):
    assert lines(text) == [list(letters)]


def test_a_pile_of_marks_is_cut_short():
    assert lines("x" + "\u0301" * 1000 + "y") == [["x" + "\u0301" * 7, "y"]]


def test_limits():
    assert lines("abc\n\tb\néé\nd", max_lines=3, max_letters=2) == [
        ["a", "b"],
        [" "] * 2,
        ["é"] * 2,
    ]
    assert lines("ae\u0301b", max_letters=2) == [["a", "é"]]
    assert lines("é", max_letters=0) == [[]]
    assert lines("a", max_lines=0) == []


@pytest.mark.parametrize("filler", ["x", "ж", "\u0301", "\u200b", "\x1b["], ids=ascii)
def test_the_line_after_a_huge_one(filler):
    text = "ab" + filler * 200_000 + "\r\ncd\ne"
    assert [line[0] for line in lines(text, max_lines=2, max_letters=2)] == ["a", "c"]


@given(st.text(), st.integers(0, 3), st.integers(0, 5))
def test_limits_only_cut(text, rows, columns):
    assert lines(text, rows, columns) == [line[:columns] for line in lines(text)[:rows]]


@given(st.text("aeи éệёйάがパ한글Å\u0301\u0323", max_size=6))
def test_equivalent_forms_give_the_same_letters(text):
    assert lines(unicodedata.normalize("NFD", text)) == lines(unicodedata.normalize("NFC", text))
