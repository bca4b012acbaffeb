"""A settings menu as data. `Display.run_menu` runs one, and `MenuState` needs no display."""

from lcmkit.menu._items import Action, Choice, Number, Submenu, Switch, Value
from lcmkit.menu._items import Item as Item
from lcmkit.menu._state import MenuEvent, MenuState

__all__ = ["Action", "Choice", "MenuEvent", "MenuState", "Number", "Submenu", "Switch", "Value"]
