"""An async app whose display is also updated by a library's callback, in that library's thread.

python examples/button_callback.py ['i2c:/dev/i2c-1?addr=0x27']
"""

import sys
import threading

import anyio
import rich

import lcmkit
from lcmkit.widgets import Clock


async def main(link: str) -> None:
    async with lcmkit.open_display("16x2", link) as lcd:
        await lcd.show(Clock())

        def on_press() -> None:
            lcd.blocking.show_message("Ding dong!")

        # A timer stands in for the button. With gpiozero: Button(17).when_pressed = on_press
        threading.Timer(0.1, on_press).start()
        await anyio.sleep(1)
    if lcd.emulated:
        rich.print(lcd.emulator)


if __name__ == "__main__":
    anyio.run(main, sys.argv[1] if len(sys.argv) > 1 else "sim:")
