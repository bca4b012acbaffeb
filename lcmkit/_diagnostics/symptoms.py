"""What a test card should look like, and the option that mends each way in which it may not."""

from collections.abc import Iterator

from lcmkit._diagnostics.cards import ROM_SAMPLE, card_rows
from lcmkit._modules import CharacterModule, ColorModule, Module, MonoModule
from lcmkit._modules.description import ROMS
from lcmkit._text.roms import load_rom

Symptom = tuple[str, str]
"""What is seen, and the remedy."""

_SIDES = ("top", "right", "bottom", "left")
_TURNS = {90: "reads downwards", 180: "is upside down", 270: "reads upwards"}


def expectation(module: Module) -> list[str]:
    if isinstance(module, CharacterModule):
        return [f"|{_read(row, module.rom)}|" for row in card_rows(*module.size)]
    frame = "A thin frame along all four edges, and the word TOP upright."
    if isinstance(module, MonoModule):
        return [frame, "Dark diamonds on clear glass, with straight sides."]
    return [
        frame,
        "On black: bars of red, green and blue that match their names, and a ramp of greys.",
        "Two rulers that cross in the middle, with a mark every 10 pixels.",
    ]


def symptoms(module: Module, *, rotate: int, invert: bool) -> list[Symptom]:
    if isinstance(module, CharacterModule):
        return list(_of_characters(module))
    turns = [
        (f"TOP {looks}", f"--rotate {(rotate - turn) % 360}") for turn, looks in _TURNS.items()
    ]
    negative = "leave out --invert" if invert else "--invert"
    # Offset and split count on the upright glass, and the user sees the turned picture.
    edges = {side: _SIDES[(index - rotate // 90) % 4] for index, side in enumerate(_SIDES)}
    if isinstance(module, MonoModule):
        return [*turns, ("Clear lines on dark glass", negative), *_of_split(module, edges)]
    return [
        *turns,
        ("The background is white", negative),
        ("RED is blue, and BLUE is red", "leave out --bgr" if module.bgr else "--bgr"),
        *_of_offset(module, edges),
    ]


def _of_characters(module: CharacterModule) -> Iterator[Symptom]:
    for rom in ROMS:
        if rom != module.rom:
            yield f"The brackets hold [{_read(ROM_SAMPLE, rom)}]", f"--rom {rom}"
    if module.size == (16, 1):
        yield "The right half is blank", f"the module {'16x1' if module.linear else '16x1-linear'}"
    yield "Rows are cut, shifted or missing", "the module of that size, from `lcmkit modules`"
    yield "Characters are lost or garbled", f"--oscillator {max(20_000, module.oscillator // 2)}"
    yield "Nothing, or only blocks", "turn the contrast, then run `lcmkit doctor`"


def _of_split(module: MonoModule, edges: dict[str, str]) -> Iterator[Symptom]:
    edge = edges["right"]
    yield (
        f"A stray line in the middle, no frame at the {edge}",
        f"--split {module.split + 1} (+1 a line)",
    )
    yield (
        f"A stray line beyond the frame's {edge} side",
        f"--split {module.split - 1} (-1 a line)",
    )


def _of_offset(module: ColorModule, edges: dict[str, str]) -> Iterator[Symptom]:
    x, y = module.offset
    for side, room, offset in [
        ("right", 240 - module.width - x, f"{x}+N,{y}"),
        ("left", x, f"{x}-N,{y}"),
        ("bottom", 320 - module.height - y, f"{x},{y}+N"),
        ("top", y, f"{x},{y}-N"),
    ]:
        if room:
            yield f"N pixels of junk beyond the frame's {edges[side]} side", f"--offset {offset}"


def _read(codes: bytes, rom: str) -> str:
    return "".join(load_rom(rom).characters.get(code, " ") for code in codes)
