"""Put content on a display's stack, in the order of the calls, and wait until it is sent."""

from functools import partial

import anyio

from lcmkit._display.keeper import Keeper
from lcmkit._display.stack import MESSAGE, Entry
from lcmkit._errors import InputError
from lcmkit._threads import off_loop
from lcmkit.widgets._content import Content, as_message, as_widget, is_large_image


async def show(keeper: Keeper, entry: Entry, content: Content) -> None:
    """`entry` says where, and gets its widget here."""
    if is_large_image(content):
        return await put(keeper, entry, content)
    entry.widget = as_message(content) if entry.depth == MESSAGE else as_widget(content)
    return await put(keeper, entry)


async def put(keeper: Keeper, entry: Entry, large_image: Content | None = None) -> None:
    keeper.check_loop()
    if not (entry.on_error is None or callable(entry.on_error)):
        raise InputError(f"on_error must be a function, not {entry.on_error!r:.60}.")
    if large_image or keeper.copying.locked():
        with anyio.CancelScope(shield=True):  # a call that is cancelled is still shown
            async with keeper.copying:
                if large_image:
                    entry.widget = await off_loop(partial(as_widget, large_image))
                keeper.painter.stack.put(entry)
    else:
        keeper.painter.stack.put(entry)
    try:
        await keeper.flush()
    finally:
        entry.awaited = False
    if entry.error:
        raise entry.error
