"""A transport of the user's that misbehaves."""

from lcmkit import Link


class Faulty:
    """An emulated device with some methods replaced. `real` has the originals."""

    def __init__(self, glass, **methods):
        self.link = Link(glass.link.text, connect=self._connect)
        self.connections = 0
        self._glass = glass
        vars(self).update(methods)

    async def _connect(self):
        self.real = await self._glass.link.connect()
        self.connections += 1
        return self

    def __getattr__(self, name):
        return getattr(self.real, name)
