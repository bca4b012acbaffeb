class Noise:
    """Drops or corrupts each byte with the chance `rate`."""

    def __init__(self, random, rate=0.0):
        self.rate = rate
        self.dropped = self.corrupted = 0
        self._random = random

    def __call__(self, data):
        if not self.rate:
            return data
        passed = bytearray()
        for byte in data:
            if self._random.random() >= self.rate:
                passed.append(byte)
            elif self.dropped <= self.corrupted:
                self.dropped += 1
            else:
                self.corrupted += 1
                passed.append(byte ^ self._random.randrange(1, 256))
        return bytes(passed)
