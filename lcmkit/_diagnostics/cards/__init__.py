"""Test cards: one for each kind of glass, on which a wrong setting is plain to see."""

from lcmkit._diagnostics.cards.card import Card
from lcmkit._diagnostics.cards.character import character_card
from lcmkit._diagnostics.cards.mono import mono_card
from lcmkit._modules import CharacterModule, Module, MonoModule

__all__ = ["make_card"]


def make_card(module: Module, *, rotate: int = 0, invert: bool = False) -> Card:
    if isinstance(module, CharacterModule):
        return character_card(module)
    if isinstance(module, MonoModule):
        return mono_card(module, rotate, invert)
    from lcmkit._diagnostics.cards.color import color_card

    return color_card(module, rotate, invert)
