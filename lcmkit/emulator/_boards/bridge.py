"""A Mega that runs the bridge sketch: version 1 of the wire format, from the board's side."""

from binascii import crc_hqx
from io import BytesIO
from struct import calcsize, error, unpack

from lcmkit._modules import Module
from lcmkit.emulator._boards.bridge_bus import BridgeBus
from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._devices.circuit import Circuit
from lcmkit_protocols import PinMap

_VERSION, _BUFFER, _MOST_READ = 1, 255, 64
_NEWLINE, _RETURN, _ESCAPE = 0x0A, 0x0D, 0x7D
_PLAIN_SEED = 0xFFFF
_DONE, _STUCK, _REFUSED = range(3)


class EmulatedBridge:
    """`pins` is how the module is really wired, whatever the host goes on to say."""

    eeprom_writes = 0
    pin_count = 70

    def __init__(self, module: Module, pins: PinMap, clock: ChipClock, baud: int) -> None:
        self.circuit = Circuit(module, pins.packed(), ChipClock())
        self._wire = clock
        self._wiring = {pin: 1 << bit for bit, pin in enumerate(pins.lines)}
        self._output = bytearray()
        self.restart()

    def restart(self) -> None:
        """The module keeps its power, and its lines float until the host sets them up."""
        self.finish()
        self._bus = BridgeBus(self.circuit, self._wiring, self.pin_count)
        self._frame = bytearray()
        self._session: int | None = None
        self._last = 0xFF
        self._status = _DONE
        self._read = b""
        self._output.append(_NEWLINE)
        self._say(b"s", _PLAIN_SEED)

    def receive(self, byte: int) -> None:
        if byte != _NEWLINE:
            if byte != _RETURN and len(self._frame) <= _BUFFER:
                self._frame.append(byte)
        elif self._frame:
            first, *rest = self._frame.split(bytes([_ESCAPE]))
            for piece in filter(None, rest):
                piece[0] ^= 0x20
            self._frame = bytearray()
            self.finish()
            self._answer(bytes(first) + b"".join(rest))

    def take_output(self) -> bytes:
        output, self._output = self._output, bytearray()
        return bytes(output)

    def finish(self) -> None:
        """A frame runs as soon as it is whole, so only idle time is left to pass."""
        self.circuit.clock.advance_to(self._wire.now)

    def _answer(self, frame: bytes) -> None:
        if frame[:1] == b"H" and len(frame) >= 6 and _is_sound(frame, _PLAIN_SEED):
            self._session, self._status, self._read = int.from_bytes(frame[2:4]), _DONE, b""
            facts = [_VERSION, *_BUFFER.to_bytes(2), self.pin_count, (self._last + 1) % 256]
            self._say(b"h" + bytes(facts), self._session)
        elif self._session is None:
            self._say(b"s", _PLAIN_SEED)
        elif frame[:1] != b"W" or len(frame) < 4 or not _is_sound(frame, self._session):
            self._say(b"r", _PLAIN_SEED)
        else:
            ahead = (frame[1] - self._last) % 256
            if self._status == _DONE and 1 < ahead < 128:
                self._say(b"r", _PLAIN_SEED)
                return
            if self._status == _DONE and ahead == 1:
                self._last, self._read = frame[1], b""
                self._status = self._run(BytesIO(frame[2:-2]))
                self._bus.flush()
            self._say(b"a" + bytes([self._last, self._status]) + self._read, self._session)

    def _run(self, program: BytesIO) -> int:
        try:
            while opcode := program.read(1):
                if not self._execute(opcode[0], program):
                    return _STUCK
        except (ValueError, error):
            return _REFUSED
        return _DONE

    def _execute(self, opcode: int, program: BytesIO) -> bool:
        def take(layout: str) -> tuple[int, ...]:
            return unpack(">" + layout, program.read(calcsize(">" + layout)))

        bus = self._bus
        if opcode == 1:
            family, write, read, *control, width = take("BHH7B")
            bus.configure(bool(family), write * 1e-9, read * 1e-9, control, take(f"{width}B"))
        elif opcode in (2, 3):
            pin, level = take("BB")
            bus.set_pin(pin, bool(level), claim=opcode == 2)
        elif not bus.is_configured:
            raise ValueError("No bus yet")
        elif opcode >= 0x80:
            bus.write(bytes(take(f"{opcode - 0x80}B")))
        elif opcode == 4:
            flags, busy = take("BH")
            bus.select(bool(flags & 1), flags >> 1 & 1, flags >> 2, busy * 1e-6)
        elif opcode == 5:
            times, *item = take("3B" if bus.in_words else "2B")
            bus.write(bytes(item), times)
        elif opcode == 6:
            (size,) = take("B")
            if len(self._read) + size > _MOST_READ:
                raise ValueError("Too much to read")
            self._read += bus.read(size)
        elif opcode == 7:
            mask, settle, timeout = take("BHH")
            return bus.poll(mask, settle * 1e-6, timeout * 1e-3)
        else:
            raise ValueError("Unknown opcode")
        return True

    def _say(self, body: bytes, seed: int) -> None:
        for byte in body + (0xFFFF - crc_hqx(body, seed)).to_bytes(2):
            special = byte in (_NEWLINE, _RETURN, _ESCAPE)
            self._output.extend((_ESCAPE, byte ^ 0x20) if special else (byte,))
        self._output.append(_NEWLINE)


def _is_sound(frame: bytes, seed: int) -> bool:
    return crc_hqx(frame[:-2], seed) + int.from_bytes(frame[-2:]) == 0xFFFF
