"""Version 1 of the wire format, spelt out from its description with nothing of the product's."""


def crc(data, seed=0xFFFF):
    """CRC-16/GENIBUS, a bit at a time."""
    for byte in data:
        seed ^= byte << 8
        for _ in range(8):
            seed = (seed << 1 ^ (0x1021 if seed & 0x8000 else 0)) & 0xFFFF
    return seed ^ 0xFFFF


def frame(body, seed=0xFFFF):
    escapes = {0x0A: b"\x7d\x2a", 0x0D: b"\x7d\x2d", 0x7D: b"\x7d\x5d"}
    checked = body + crc(body, seed).to_bytes(2)
    return b"".join(escapes.get(byte, bytes([byte])) for byte in checked) + b"\n"


SESSION = 0x1234
STARTED, REJECTED = frame(b"s"), frame(b"r")


def hello(session=SESSION):
    return frame(b"H\x01" + session.to_bytes(2))


def work(sequence, program, session=SESSION):
    return frame(b"W" + bytes([sequence]) + bytes.fromhex(program), session)


def ack(sequence, status=0, data=b"", session=SESSION):
    return frame(b"a" + bytes([sequence, status]) + data, session)
