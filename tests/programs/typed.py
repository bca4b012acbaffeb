"""Not run: `nox -s types` checks it, and fails if an ignored error is no longer found."""

import lcmkit.blocking

lcd = lcmkit.blocking.open_display("16x2", rotate=0)
status: dict[str, int] = lcd.read_status()
lcd.show_message("fine", seconds=1)
lcd.show(1)  # type: ignore[arg-type]
lcmkit.blocking.open_display("16x2", rotat=0)  # type: ignore[call-arg]
