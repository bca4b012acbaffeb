"""A plain `while True` script. Ctrl-C or `systemctl stop` leaves "Stopped" on dark glass.

python examples/plain_loop.py ['i2c:/dev/i2c-1?addr=0x27']
"""

import shutil
import sys
import time

import lcmkit.blocking

link = sys.argv[1] if len(sys.argv) > 1 else "sim:"
lcd = lcmkit.blocking.open_display("16x2", link, timeout=None, exit_text="Stopped", exit_dark=True)

while True:
    lcd.show(f"{time.strftime('%H:%M:%S')}\n{shutil.disk_usage('/').free / 1e9:.1f} GB free")
    if lcd.emulated:
        print(lcd.emulator.text, flush=True)
    time.sleep(1)
