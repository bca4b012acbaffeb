"""The monitor on an SSD1306 for a simulated month: python -m tests.endurance.month [UPDATES]"""

import gc
import random
import sys
from pathlib import Path

from lcmkit._cli.monitor import file_for
from lcmkit._drawing import Box, Layer
from lcmkit._files.script import read_script
from lcmkit._files.templates import Moment
from lcmkit._loading.cache import forget_all
from lcmkit._values.store import Values

MONTH = 30 * 86_400
MOST_GROWTH = 1000  # blocks, where one that leaks at each update would make thousands


def blocks():
    """Without the caches of text, which have a budget and a test of their own."""
    forget_all()
    gc.collect()
    return sys.getallocatedblocks()


def main(updates):
    script = read_script(Path(), text=file_for('module = "ssd1306-128x64"\npixel_shift = true\n'))
    now, dice, counts = 0.0, random.Random(0), []
    values = Values(script.values, lambda: now)
    renderer = script.configs["monitor"].panel.renderer
    for update in range(updates):
        now = MONTH * update / updates
        for name in script.values:
            if dice.random() < 0.02:
                values.lose(name, None)
            else:
                values.put(name, now if name == "uptime" else round(dice.uniform(0, 100), 1))
        screen = script.shows["monitor"].at(Moment(values.readings()))
        renderer.render([Layer(screen, Box(0, 0, 128, 64))], now + update, 1.8e9 + now)
        if update in (updates // 2, updates - 1):
            counts.append(blocks())
    print(f"{updates} updates. Over the second half, {counts[1] - counts[0]:+} blocks of memory.")
    return counts[1] - counts[0] > MOST_GROWTH


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 43_200))
