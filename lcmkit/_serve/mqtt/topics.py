"""What clients send to one display's topics."""

from collections.abc import Callable
from functools import partial

import anyio

from lcmkit._errors import DeviceError, InputError
from lcmkit._serve import content
from lcmkit._serve.errors import out_of_memory
from lcmkit._serve.lights import read_light
from lcmkit._serve.mqtt.history import SCREENS
from lcmkit._serve.mqtt.mailbox import Mailbox
from lcmkit._serve.mqtt.reports import Reports
from lcmkit_transports.runtime import off_loop

COMMAND_TOPICS = (*SCREENS, "rows/+", "backlight/set", "message")
_STILL_RETAINED = "#"  # no topic can be named so


class CommandTopics:
    """`decoding` is shared by all displays, which bounds the memory that pictures take."""

    def __init__(
        self, reports: Reports, decoding: anyio.Lock, ask_for_retained: Callable[[str], None]
    ) -> None:
        self._reports, self._served, self._history = reports, reports.served, reports.history
        self._decoding, self._ask_for_retained = decoding, ask_for_retained
        self._mailbox = Mailbox()
        self._rows = {f"rows/{row}" for row in range(self._served.traits.rows)}
        self._show_is_retained = False
        self._shown_as = -1  # which of the display's screens the last `show` was
        self._spared_at = -1  # after which of its changes an empty `show` was passed over

    def hear(self, topic: str, payload: bytes, replayed: bool) -> None:
        """In paho's thread."""
        if topic.startswith("rows/") and topic not in self._rows:
            self._mailbox.put("rows", topic.removeprefix("rows/")[:20].encode())
        elif not payload and topic in ("image", "widget", "backlight/set"):
            pass  # that is how a retained one is deleted
        elif topic != ("message" if replayed else "order"):  # no old doorbell, and not our echo
            self._mailbox.put(topic, _cut(topic, payload), replayed)

    def hear_that_show_is_retained(self) -> None:
        self._mailbox.put(_STILL_RETAINED)

    async def run(self) -> None:
        while True:
            await self._take(*await self._mailbox.get())
            self._reports.announce()

    async def _take(self, topic: str, payload: bytes, replayed: bool) -> None:
        if topic == "order":
            return self._history.load(payload)
        if topic == _STILL_RETAINED:
            self._show_is_retained = True
            if self._spared_at != self._served.changes:
                return None
            topic = "show"  # The empty one deleted nothing, so it was meant to blank.
        elif topic == "show" and self._deletes_an_old_show(payload, replayed):
            return None
        try:
            if not (replayed and self._history.is_outdated(topic, payload)):
                await self._obey(topic, payload)
        except DeviceError:
            pass  # the display keeps it, and `status` tells of the fault
        except MemoryError:
            return self._reports.refuse(f"{topic}: {out_of_memory()}")
        except Exception as error:
            problem = error if isinstance(error, InputError) else repr(error)
            return self._reports.refuse(f"{topic}: {problem}")
        if topic != "message":
            self._history.note(topic, payload, replayed=replayed)
        return None

    def _deletes_an_old_show(self, payload: bytes, replayed: bool) -> bool:
        """An empty `show` blanks the screen, but it is also how a retained one is deleted.

        A live message does not say whether it was retained, so the broker is asked.
        """
        if replayed:
            self._show_is_retained = True
            return False
        deletes = not payload and self._show_is_retained and self._shown_as != self._served.screens
        self._spared_at = self._served.changes if deletes else -1
        if not (payload and self._show_is_retained):
            self._show_is_retained = False
            self._ask_for_retained(f"{self._reports.base}/show")
        return deletes

    async def _obey(self, topic: str, payload: bytes) -> None:
        served = self._served
        if topic in ("image", "widget"):
            read = content.read_picture if topic == "image" else content.read_widget
            async with self._decoding:
                widget = await off_loop(partial(read, payload))
            await served.show(widget)
            return
        text = content.read_text(payload)
        if topic == "show":
            self._shown_as = served.screens + 1
            await (served.show(text) if text or not served.display._rests else served.clear())
        elif topic == "message":
            await served.show_message(text)
        elif topic == "backlight/set":
            await served.set_backlight(*read_light(text, served.lit_level))
        else:
            row = text if topic == "rows" else topic.removeprefix("rows/")
            await served.set_row(served.find_row(row), text)


def _cut(topic: str, payload: bytes) -> bytes:
    """No more of it than shows that it is too large."""
    is_large = topic == "image" or (topic == "widget" and content.holds_picture(payload))
    return payload[: 1 + (content.MAX_PICTURE_BYTES if is_large else content.MAX_TEXT_BYTES)]
