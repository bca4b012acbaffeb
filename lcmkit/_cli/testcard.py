"""`lcmkit testcard`"""

from typing import Any

from lcmkit._cli import options
from lcmkit._cli.command import command
from lcmkit._cli.runner import run
from lcmkit._cli.screen import open_screen


@command(
    options.MODULE,
    options.LINK,
    *options.SETTINGS,
    options.PNG,
    options.TRACE,
    example="testcard st7789-240x240 'spi:?dc=25&reset=24'",
)
def testcard(module: str, link: str, **settings: Any) -> None:
    """Show a test picture, and say which option mends each wrong one."""
    from lcmkit._diagnostics.cards import make_card
    from lcmkit._diagnostics.printing import pairs, wrapped

    typed = options.given(settings)

    async def work() -> None:
        async with open_screen(module, link, **typed) as screen:
            rotate, invert = typed.get("rotate", 0) % 360, "invert" in typed
            card = make_card(screen.display.module, rotate=rotate, invert=invert)
            await screen.show(card.content)
        print(
            "You should see:",
            *(wrapped("  " + line, 4) for line in card.expectation),
            sep="\n",
            end="\n\n",
        )
        print(pairs([("If you see", "Use"), *card.symptoms]))

    run(work)
