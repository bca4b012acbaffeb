"""Runs on the board, in MicroPython, and is never imported. It knows buses, and no chips.

`lcmkit_protocols._micropython` describes the wire format. Bytes are never looped over in Python,
which would be far too slow. Ctrl-C ends it, and leaves the pins as they are.
"""

import binascii
import io
import select
import struct
import sys
from array import array
from typing import Any

import utime
from machine import I2C, PWM, SPI, Pin

DONE, DAMAGED, FAILED, REFUSED, EDGES, READY = range(6)
FIRST, LAST, DEFLATED = 1, 2, 4
RING, EDGES_IN_A_LINE, TICKS = 256, 16, 0x3FFFFFFF

# An RP2 flips any set of its pins in one write. Not every build has a compiler for this.
FAST = """
@micropython.viper
def flip(states:ptr32,count:int,table:ptr32,now:int)->int:
 out=ptr32(table[768])
 for i in range(count):
  bits=states[i]^now
  now=states[i]
  out[0]=table[bits&255]|table[256+(bits>>8&255)]|table[512+(bits>>16&255)]
 return now
"""

try:
    import deflate
except ImportError:
    deflate = None


def say(kind: int, number: int, data: bytes) -> None:
    body = bytes((kind, number)) + data
    line = binascii.b2a_base64(body + struct.pack("<I", binascii.crc32(body)))
    sys.stdout.buffer.write(b"!" + line)


def first_that_works(kind: Any, ids: tuple[int, ...], **options: Any) -> Any:
    """A chip has several buses of a kind, and each may take only certain pins."""
    for number in ids:
        try:
            return kind(number, **options)
        except ValueError:
            pass
    raise ValueError("they are not the pins of one bus, or are swapped")


class Agent:
    def __init__(self) -> None:
        self.buffer = memoryview(bytearray(4096))
        self.pins: list[Any] = []
        self.keys: list[Any] = []
        self.levels = self.inputs = self.head = self.tail = self.reports_due = 0
        self.bus: Any = None
        self.pwm: Any = None
        self.flip: Any = None
        self.answer = b""

    # Each operation takes its data, a byte, a value, a hold and a pause.

    def lines(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        self.pins = [Pin(pin, Pin.OUT, value=value >> bit & 1) for bit, pin in enumerate(data)]
        self.levels = value
        if sys.platform == "rp2" and 8 < len(data) <= 24 and max(data) < 30:
            self.prepare_flips(list(data) + [31] * 24)

    def prepare_flips(self, pins: list[int]) -> None:
        table = array("I")
        for first in 0, 8, 16:
            masks = [0]
            for pin in pins[first : first + 8]:
                masks += [mask | (pin < 30) << pin for mask in masks]
            table.extend(array("I", masks))
        table.append(0xD0000028 if "RP2350" in sys.implementation._machine else 0xD000001C)
        names: dict[str, Any] = {}
        try:
            exec(FAST, names)
            self.flip, self.table = names["flip"], table
        except SyntaxError:
            pass

    def i2c(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        self.bus = first_that_works(I2C, (0, 1), sda=Pin(data[0]), scl=Pin(data[1]), freq=value)
        self.answer += str(self.bus).encode()

    def spi(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        pins = {"sck": Pin(data[0]), "mosi": Pin(data[1]), "miso": None}
        self.bus = first_that_works(
            SPI, (1, 0, 2), baudrate=value, polarity=byte >> 1, phase=byte & 1, **pins
        )
        self.answer += str(self.bus).encode()

    def light(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        pin = Pin(byte)
        if hold and not self.pwm:
            self.pwm = PWM(pin, freq=1000, duty_u16=value)
        elif hold:
            self.pwm.duty_u16(value)

    def watch(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        self.times, self.edges = array("i", [0] * RING), bytearray(RING)
        self.keys = [Pin(pin, Pin.IN, Pin.PULL_UP) for pin in data]
        utime.sleep_us(100)
        for index, key in enumerate(self.keys):
            handler, both = self.handler(index), Pin.IRQ_RISING | Pin.IRQ_FALLING
            try:
                key.irq(handler, both, hard=True)  # which runs in the midst of a long write too
            except TypeError:
                key.irq(handler, both)
        self.answer += self.report()

    def stroke(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        if value != self.inputs:
            self.turn_round(value)
        count = len(data) // 4
        if self.flip and not (hold or value):
            self.levels = self.flip(data, count, self.table, self.levels)
        else:
            for state in struct.unpack("<" + str(count) + "I", data):
                self.drive(state)
                if hold:
                    utime.sleep_us(hold)
        if byte:
            self.answer += struct.pack("<I", sum(p() << bit for bit, p in enumerate(self.pins)))
        if pause:
            utime.sleep_us(pause)

    def write(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        if self.bus.writeto(byte, data) != len(data):
            raise OSError(5)

    def read(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        if value:
            self.answer += self.bus.readfrom_mem(byte, value - 1, 1)
        else:
            self.answer += self.bus.readfrom(byte, 1)

    def shift(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        self.drive(value)
        for _ in range(hold if data else 0):
            self.bus.write(data)

    def clock(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        self.bus.init(baudrate=value)

    def scan(self, data: memoryview, byte: int, value: int, hold: int, pause: int) -> None:
        self.answer += bytes(self.bus.scan())

    def drive(self, levels: int) -> None:
        changed = (levels ^ self.levels) & ~self.inputs
        self.levels = levels
        for pin in self.pins:
            if not changed:
                break
            if changed & 1:
                pin(levels & 1)
            changed >>= 1
            levels >>= 1

    def turn_round(self, inputs: int) -> None:
        for bit, pin in enumerate(self.pins):
            if (inputs & ~self.inputs) >> bit & 1:
                pin.init(Pin.IN)
            elif (self.inputs & ~inputs) >> bit & 1:
                pin.init(Pin.OUT, value=self.levels >> bit & 1)
        self.inputs = inputs

    def handler(self, index: int) -> Any:
        def note(pin: Any) -> None:  # it must not allocate
            head = self.head
            if (head + 1) % RING != self.tail:
                self.times[head] = utime.ticks_us() & TICKS
                self.edges[head] = index << 1 | pin()
                self.head = (head + 1) % RING

        return note

    def report(self) -> bytes:
        words: list[int] = []
        while self.tail != self.head and len(words) < EDGES_IN_A_LINE:
            age = min(utime.ticks_us() - self.times[self.tail] & TICKS, 10_000_000)
            words.append(age << 6 | self.edges[self.tail])
            self.tail = (self.tail + 1) % RING
        low = sum((not key()) << bit for bit, key in enumerate(self.keys))
        return struct.pack("<" + str(1 + len(words)) + "I", low, *words)

    def tell_of_keys(self, port: Any) -> None:
        """Until a line comes. A report is repeated, in case it was damaged."""
        while True:
            if self.tail != self.head or self.reports_due % 20 == 1:
                self.reports_due = self.reports_due if self.tail == self.head else 60
                say(EDGES, 0, self.report())
            self.reports_due = max(self.reports_due - 1, 0)
            if port.poll(0 if self.tail != self.head else 5):
                return

    def run(self, message: bytes, flags: int) -> tuple[int, bytes]:
        stream: Any = io.BytesIO(message)
        if flags & DEFLATED:
            stream = deflate.DeflateIO(stream, deflate.RAW, 10)
        operations = (
            self.lines, self.i2c, self.spi, self.light, self.watch, self.stroke,
            self.write, self.read, self.shift, self.clock, self.scan,
        )  # fmt: skip
        head, self.answer = bytearray(12), b""
        try:
            while stream.readinto(head):
                code, byte, count, value, hold, pause = struct.unpack("<BBHIHH", head)
                data = self.buffer[:count]
                if count:
                    stream.readinto(data)
                operations[code](data, byte, value, hold, pause)
        except OSError as error:
            return FAILED, str(error).encode()
        except (TypeError, ValueError) as error:
            return REFUSED, str(error).encode()
        return DONE, self.answer

    def serve(self) -> None:
        port = select.poll()
        port.register(sys.stdin, select.POLLIN)
        last, message, reply = -1, b"", (DONE, b"")
        say(READY, 0, bytes((deflate is not None,)) + sys.platform.encode())
        while True:
            if self.keys:
                self.tell_of_keys(port)
            line = sys.stdin.buffer.readline()
            if not line:
                return
            if len(line) == 1:
                continue
            try:
                raw = binascii.a2b_base64(line)
            except ValueError:
                raw = b""
            body = raw[:-4]
            if len(body) < 2 or struct.pack("<I", binascii.crc32(body)) != raw[-4:]:
                say(DAMAGED, 0, b"")
                continue
            if body[1] != last:
                last = body[1]
                message = body[2:] if body[0] & FIRST else message + body[2:]
                reply = self.run(message, body[0]) if body[0] & LAST else (DONE, b"")
            say(reply[0], last, reply[1])


agent = Agent()
try:
    agent.serve()
finally:
    for key in agent.keys:
        key.irq(None)
