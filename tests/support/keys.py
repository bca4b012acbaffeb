"""Ways to say what a listener has heard."""


async def heard(keys):
    """All that waits, as "name kind" strings."""
    events = []
    while key := await keys.get(0):
        events.append(f"{key.name} {key.kind}")
    return events


def clicks(*names):
    return [f"{name} {kind}" for name in names for kind in ("press", "click", "release")]
