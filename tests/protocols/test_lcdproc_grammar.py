"""The expected words are those that LCDd 0.5.9 finds in the same lines."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit_protocols.lcdproc import LineReader, decode_text, greeting, split_words


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (b"\ta  b\t", [b"a", b"b"]),
        (b"   ", []),
        (rb'"say \"hi\" {x}"', [b'say "hi" {x}']),
        (rb'{a "b" {c\}}', [b'a "b" {c}']),
        (rb"one\ word\!", [b"one word!"]),
        (b"'a b'", [b"'a", b"b'"]),
        (b'pre"fix it"', [b"prefix it"]),
        (b'"a"b', [b"a", b"b"]),
        (b"{a{b}c}", [b"a{b", b"c}"]),
        (b'"" {} x', [b"", b"", b"x"]),
        (rb'"a\tb\nc\rd"', [b"a\tb\nc\rd"]),
        (b"x " * 39, [b"x"] * 39),
    ],
)
def test_words(line, words):
    assert split_words(line) == words


@pytest.mark.parametrize("line", [b'a "open', b"a {open", b"end\\", b'"a\\"', b"x " * 40])
def test_lines_that_cannot_be_split(line):
    with pytest.raises(ValueError, match="line"):
        split_words(line)


@given(st.lists(st.binary(min_size=1, max_size=12), max_size=10))
def test_any_words_can_be_sent(words):
    def escaped(word):
        return b"".join(bytes([byte] if chr(byte).isalnum() else [92, byte]) for byte in word)

    assert split_words(b" ".join(map(escaped, words))) == words


@given(st.lists(st.integers(0, 40), max_size=30))
def test_lines_may_arrive_in_any_pieces(cuts):
    data, reader = "hello\r\n\nnoop\0a é\rb {c d}\nunfinished".encode(), LineReader()
    edges = [0, *sorted(cuts), len(data)]
    pieces = (data[start:end] for start, end in zip(edges, edges[1:], strict=False))  # noqa: RUF007
    lines = [line for piece in pieces for line in reader.feed(piece)]
    assert lines == [b"hello", b"noop", "a é".encode(), b"b {c d}"]


@pytest.mark.parametrize("end", [b"", b"\n"])
def test_a_long_line_is_refused_after_those_before_it(end):
    lines = LineReader().feed(b"x" * 8192 + b"\n" + b"y" * 8193 + end)
    assert next(lines) == b"x" * 8192
    with pytest.raises(ValueError, match="8192 bytes"):
        next(lines)


def test_text_is_utf_8_or_else_latin_1():
    assert [decode_text(word) for word in (b"caf\xc3\xa9", b"caf\xe9")] == ["café", "café"]


def test_the_greeting_is_lcdds():
    expected = b"connect LCDproc 0.5.9 protocol 0.3 lcd wid 16 hgt 2 cellwid 5 cellhgt 8"
    assert greeting(16, 2) == expected
