"""`lcmkit testcard`"""

import typer

from lcmkit._cli import options
from lcmkit._cli.runner import run
from lcmkit._cli.screen import open_screen


def testcard(
    context: typer.Context,
    module: options.ModuleName,
    link: options.LinkText,
    rom: options.Rom = None,
    oscillator: options.Oscillator = None,
    rotate: options.Rotate = 0,
    invert: options.Invert = False,
    split: options.Split = None,
    bgr: options.Bgr = None,
    mirror: options.Mirror = None,
    offset: options.Offset = None,
    block_turn: options.BlockTurn = None,
    reverse_blocks: options.ReverseBlocks = False,
    contrast: options.Contrast = None,
    png: options.Png = None,
    trace: options.Trace = None,
) -> None:
    """Show a picture in which a wrong setting is plain to see, and say which option mends it."""
    from lcmkit._diagnostics.cards import make_card
    from lcmkit._diagnostics.printing import pairs, wrapped

    async def work() -> None:
        async with open_screen(
            module,
            link,
            png,
            trace=trace,
            rom=rom,
            oscillator=oscillator,
            rotate=rotate,
            invert=invert,
            split=split,
            bgr=bgr,
            mirror=mirror,
            offset=options.parse_offset(offset),
            block_turn=block_turn,
            reverse_blocks=reverse_blocks or None,
            contrast=contrast,
        ) as screen:
            card = make_card(screen.display.module, rotate=rotate % 360, invert=invert)
            await screen.show(card.content)
        print(
            "You should see:",
            *(wrapped("  " + line, 4) for line in card.expectation),
            sep="\n",
            end="\n\n",
        )
        print(pairs([("If you see", "Use"), *card.symptoms]))

    run(context, work)
