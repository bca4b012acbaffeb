"""Which client gets a key."""

from lcmkit._serve.lcdproc.model import LcdprocClient
from lcmkit._serve.lcdproc.words import RefusedError, check_room, check_usage

MENU_KEY = "Escape"
_MOST_KEYS = 100
_MENUS_KEYS = {MENU_KEY: True} | dict.fromkeys(("Up", "Down", "Left", "Right", "Enter"), False)


class KeyReservations:
    def __init__(self) -> None:
        self._held: dict[LcdprocClient, dict[str, bool]] = {}
        """Each client's keys, and whether it has them to itself."""

    def add(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 1, None, "client_add_key [-exclusively|-shared] {<key>}+")
        option, names = (words[0], words[1:]) if words[0].startswith("-") else ("-shared", words)
        if option not in ("-shared", "-exclusively"):
            client.complain(f"Invalid option: {option}")
        for name in names:
            try:
                self._reserve(client, name, exclusive=option == "-exclusively")
            except RefusedError as refusal:
                client.complain(refusal)
        client.say("success")

    def delete(self, client: LcdprocClient, words: list[str]) -> None:
        check_usage(words, 1, None, "client_del_key {<key>}+")
        for name in words:
            self._held.get(client, {}).pop(name, None)
        client.say("success")

    def forget(self, client: LcdprocClient) -> None:
        self._held.pop(client, None)

    def deliver(self, name: str, shown: LcdprocClient | None) -> bool:
        """Give the key to whoever has it to itself, or else to `shown`. False if neither asked."""
        for client, keys in self._held.items():
            if name in keys and (keys[name] or client is shown):
                client.say(f"key {name}")
                return True
        return False

    def _reserve(self, client: LcdprocClient, name: str, *, exclusive: bool) -> None:
        for keys in _MENUS_KEYS, *self._held.values():
            if name in keys and (exclusive or keys[name]):
                raise RefusedError(f'Could not reserve key "{name}"')
        own = self._held.setdefault(client, {})
        if name not in own:
            check_room(own, _MOST_KEYS, "keys", name)
        own[name] = exclusive
