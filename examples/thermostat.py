"""A thermostat with a settings menu. With no link, the terminal's arrow keys work it.

python examples/thermostat.py ['i2c:' --keys 'gpio:?enter=22&encoder=17,27'] [--module 20x4]
"""

import argparse
import time

import anyio

import lcmkit
from lcmkit.menu import Action, Choice, MenuEvent, Number, Submenu, Switch, Value
from lcmkit.widgets import Column, Row, Text

DEFAULTS = {"Target": 21.0, "Mode": "Heat", "Eco": False, "From": 22, "Until": 6, "Drop": 3.0}


class Thermostat:
    def __init__(self, lcd: lcmkit.Display) -> None:
        self.lcd = lcd
        self.settings = dict(DEFAULTS)
        self.room = 19.0
        self.started = time.monotonic()

    def menu(self) -> Submenu:
        now = self.settings
        night = [
            Number("From", now["From"], 0, 23, unit=":00"),
            Number("Until", now["Until"], 0, 23, unit=":00"),
            Number("Drop", now["Drop"], 0, 8, step=0.5, unit="°C"),
        ]
        return Submenu(
            "Settings",
            [
                Number("Target", now["Target"], 5, 30, step=0.5, unit="°C"),
                Choice("Mode", now["Mode"], ["Heat", "Cool", "Off"]),
                Switch("Eco", now["Eco"]),
                Submenu("Night", night),
                Value("Room", f"{self.room:.1f}°C"),
                Value("Uptime", f"{time.monotonic() - self.started:.0f} s"),
                Action("Reset all"),
            ],
        )

    async def on_event(self, event: MenuEvent) -> None:
        if event.kind == "change":
            self.settings[event.id] = event.value
        elif event.kind == "select":
            self.settings = dict(DEFAULTS)
            await self.lcd.show_message("Settings reset", seconds=1)

    async def show_status(self) -> None:
        mode, target = self.settings["Mode"], self.settings["Target"]
        await self.lcd.show(
            Column(
                Row("Room", Text(f"{self.room:.1f}°C", align="right")),
                Row(mode, Text(f"{target:.1f}°C", align="right")),
            )
        )

    async def regulate(self) -> None:
        """Stands in for a sensor and a boiler. It goes on drawing under the menu."""
        while True:
            await self.show_status()
            await anyio.sleep(1)
            goal = 17 if self.settings["Mode"] == "Off" else self.settings["Target"]
            self.room += (goal - self.room) / 20

    async def follow_keys(self) -> None:
        async with self.lcd.keys() as keys:
            async for key in keys:
                if key.kind == "click":
                    await self.lcd.run_menu(self.menu, self.on_event, idle=20)
                    await self.show_status()


async def main(module: str, link: str, keys: str | None) -> None:
    async with lcmkit.open_display(module, link, keys=keys) as lcd:
        thermostat = Thermostat(lcd)
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(thermostat.regulate)
            tasks.start_soon(thermostat.follow_keys)
            if lcd.emulated:
                await lcd.emulator.interact()
                tasks.cancel_scope.cancel()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("link", nargs="?", default="sim:")
    parser.add_argument("--module", default="20x4")
    parser.add_argument("--keys")
    arguments = parser.parse_args()
    anyio.run(main, arguments.module, arguments.link, arguments.keys)
