"""Characters that can stand for each other in five dots by eight."""

import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import TypeVar

T = TypeVar("T")

# A missing character takes the first member of its group that is there.
_GROUPS = (
    # Latin, Greek and Cyrillic
    "AΑА BΒВ CС EΕЕ HΗН IΙІӀ JЈ KΚК MΜМ NΝ OΟО PΡР SЅ TΤТ XΧХ YΥҮ ZΖ "
    "aа bЬ cсϲ eе hһ iі jј oοо pр sѕ vν xх yу ΓГ ΠП ΦФ ΦØ кκĸ "
    "ËЁ ëё ÈЀ èѐ ÏЇΪ ïї ŸΫ óό ÐĐƉ ħћ ƏӘ əә ßβ "
    # Letters that are also signs
    "μ\N{MICRO SIGN} Ω\N{OHM SIGN} Δ∆ Σ∑ Π∏ Ø∅⌀ "
    # Punctuation
    "-‐‑‒–—―−﹣─━ '’‘‛′ʼʹʻ \"”“‟″ ,‚ `ˋ ^ˆ ~∼˜〜 /⁄∕ *∗ :∶ |∣ <‹〈⟨ >›〉⟩ [【〔 ]】〕 ｢『 ｣』 "
    "·･∙⋅\N{GREEK ANO TELEIA} °ﾟ˚゜ ﾞ゛ ¯‾ˉ ´΄ˊ ≤⩽ ≥⩾ "
    # Signs
    "▶►▸⏵ ◀◄◂⏴ ▲▴⏶ ▼▾⏷ →➔➜➡⟶ ←⬅⟵ ↑⬆ ↓⬇ ↵⏎↩↲ ●⚫⬤⏺ ○◯⚪ ■◼⬛⏹ □◻⬜☐ ♥❤♡ ★⭐ ✓✔✅ ✗✘✕✖❌ "
    "♪🎵 ♬♫🎶 ☺🙂😀😃😊 ☹🙁😞 ☀☼🌞 ♦◆ ☾🌙 ☁⛅🌥🌤 🌧🌦 ☂☔ ❄🌨 ⚡🌩⛈ 💨🌬 "
    "▏▎ ▌▋ ▊▉ │┃ ┌┏╭ ┐┓╮ └┗╰ ┘┛╯"
)

_HALF_WIDTH_KANA = range(0xFF61, 0xFFA0)
_HIRAGANA = range(0x3041, 0x3097)
_HIRAGANA_TO_KATAKANA = 0x60
_RARE_KANA = {"ヮ": "ﾜ", "ヰ": "ｲ", "ヱ": "ｴ", "ヵ": "ｶ", "ヶ": "ｹ"}


def with_lookalikes(shapes: Mapping[str, T]) -> dict[str, T]:
    """`shapes`, and every other character that can borrow one of them."""
    borrowed = dict(shapes)
    for group in _GROUPS.split():
        if lender := next((char for char in group if char in shapes), None):
            for char in group:
                borrowed.setdefault(char, shapes[lender])
    return borrowed


@cache
def half_width_kana() -> Mapping[str, str]:
    """Katakana, hiragana and their punctuation in half width, where voicing takes a second cell."""
    narrow = {unicodedata.normalize("NFKC", chr(code)): chr(code) for code in _HALF_WIDTH_KANA}
    narrow |= _RARE_KANA
    for code in range(ord("ァ"), ord("ヺ") + 1):
        narrow[chr(code)] = "".join(narrow[c] for c in unicodedata.normalize("NFD", chr(code)))
    return narrow | {chr(code): narrow[chr(code + _HIRAGANA_TO_KATAKANA)] for code in _HIRAGANA}
