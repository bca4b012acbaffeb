import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit._errors import InputError
from lcmkit._text.glyph import Glyph
from lcmkit._text.shaping import lines

HEART = Glyph(
    """
    .#.#.
    #####
    .###.
    ..#..
    """,
    fallback="<3",
)


def test_rows():
    assert HEART.rows == bytes.fromhex("0A 1F 0E 04 00 00 00 00")


def test_small_art_sits_at_the_top_left():
    assert Glyph("#.\r\n\t.#").rows == bytes.fromhex("10 08 00 00 00 00 00 00")


def test_is_an_immutable_value():
    twin = Glyph(".#.#.\n#####\n.###.\n..#..\n.....", "<3")
    assert {HEART, twin, pickle.loads(pickle.dumps(HEART)), eval(repr(HEART))} == {HEART}
    assert Glyph("#", "a") != Glyph("#", "b")
    with pytest.raises(AttributeError):
        HEART.rows = bytes(8)


@pytest.mark.parametrize(
    ("text", "letters"),
    [
        (f"{HEART} 7", [HEART, " ", "7"]),
        ("a" + HEART + "b", ["a", HEART, "b"]),
        (HEART + "b", [HEART, "b"]),
        (HEART + HEART, [HEART, HEART]),
        (f"{HEART:>3}", [" ", " ", HEART]),
        (f"{HEART}a".upper(), [HEART, "A"]),
        (f"{HEART}\u0301", [HEART]),
    ],
)
def test_goes_into_text(text, letters):
    assert lines(text) == [letters]


def test_adds_only_to_text():
    with pytest.raises(TypeError):
        HEART + 1
    with pytest.raises(TypeError):
        1 + HEART


@given(
    st.lists(st.text("#.", min_size=5, max_size=5), min_size=1, max_size=8),
    st.text(st.characters(categories=["L", "M", "N", "P", "S"]), min_size=1, max_size=4),
)
def test_any_glyph_survives_text(rows, fallback):
    glyph = Glyph("\n".join(rows), fallback)
    assert lines(f"a{glyph}b") == [["a", glyph, "b"]]


def test_a_damaged_glyph_is_one_question_mark():
    whole = str(HEART)
    pieces = [piece for cut in range(1, len(whole)) for piece in (whole[:cut], whole[cut:])]
    for piece in [*pieces, whole[0] + whole[-1], whole[0] + whole[-2] * 9 + whole[-1]]:
        assert lines(f"a{piece}{HEART}") == [["a", "?", HEART]]


@pytest.mark.parametrize(
    ("art", "fallback", "message"),
    [
        ("", "?", "has 0 rows"),
        ("#\n" * 9, "?", "has 9 rows"),
        ("######", "?", "Row 1 .* 6 dots wide"),
        ("###\n#x#", "?", "Row 2 .* 'x'"),
        ("# #", "?", "' ' in it"),
        (" # \n###", "?", "Row 2 .* 3 wide and row 1 is 1"),
        (0x1F, "?", "must be a str or a list, not int"),
        ([], "?", "no rows"),
        ([0] * 9, "?", "too many rows"),
        ([0, 32], "?", "Row 2 .* is 32.* from 0 to 31"),
        ([-1], "?", "Row 1 .* is -1"),
        ([True], "?", "Row 1 .* is True"),
        (["#"], "?", "Row 1 .* is '#'"),
        pytest.param("#" * 5000, "?", "5000 characters", id="huge"),
        ("#", "", "fallback"),
        ("#", "heart", "fallback"),
        ("#", "\n", "fallback"),
        ("#", None, "fallback"),
    ],
)
def test_mistakes(art, fallback, message):
    with pytest.raises(InputError, match=message):
        Glyph(art, fallback)
