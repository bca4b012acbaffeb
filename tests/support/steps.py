"""Steps as short text, to compare with what the datasheets print."""

from lcmkit_protocols import COMMAND, Level, Poll, Read, Unit, Wait, Write


def spell(steps):
    """Commands are hex, data is in brackets, `3.` is a lone strobe, and waits are left out."""
    words = []
    for step in steps:
        if isinstance(step, Write):
            text = step.payload.hex(" ").upper()
            if step.unit is Unit.STROBE:
                words.append(f"{text[0]}.")
            else:
                words.append(text if step.register == COMMAND else f"[{text}]")
        elif isinstance(step, Read):
            words.append(f"<{step.size}>")
        elif isinstance(step, Level):
            words.append(f"{step.line}={step.value}")
    return " ".join(words)


def pause_after(steps, index):
    """The least time between a step and the next that sends something, with no busy flag."""
    total = getattr(steps[index], "busy", 0)
    for step in steps[index + 1 :]:
        if not isinstance(step, Wait | Poll):
            break
        total += step.seconds if isinstance(step, Wait) else step.fallback
    return total
