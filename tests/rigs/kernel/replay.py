"""Play what the guest's kernel saw into an emulator, at the times that it saw it."""

import re
from dataclasses import dataclass

from lcmkit.emulator import Emulator

_ENTRY = re.compile(r" (\d+\.\d{6}): (\w+): (.*)")
_SMBUS_WRITE = re.compile(r"i2c-(\d+) a=(\w+) f=0000 c=(\w+) (\w+) l=\d+ \[(.*)\]")


@dataclass
class Event:
    time: float
    kind: str
    """base, set, get, in, out, i2c, spi or pwm"""
    values: tuple[int, ...]
    data: bytes = b""


def parse_trace(text):
    events = []
    for time, source, message in _ENTRY.findall(text):
        first, *rest = message.split()
        if first == "bytes":
            events[-1].data += bytes.fromhex(rest[0])
        elif source == "smbus_write":
            events.append(Event(float(time), "i2c", *_on_the_wire(message)))
        elif source.startswith("gpio_"):
            line = int(first) - events[0].values[0]
            events.append(Event(float(time), rest[0], (line, int(rest[1].strip("()")))))
        else:
            events.append(Event(float(time), first, tuple(map(int, rest))))
    return events


def _on_the_wire(smbus_write):
    bus, address, command, protocol, listed = _SMBUS_WRITE.fullmatch(smbus_write).groups()
    data = bytes.fromhex(listed.replace("-", ""))
    if protocol == "I2C_BLOCK_DATA":  # the trace has a count byte that the wire does not
        data = data[1:]
    return (int(bus), int(address, 16)), bytes([int(command, 16)]) + data


def options(wires):
    """Link options for the header lines in `wires`."""
    values = {name: ",".join(map(str, _lines(wires[name]))) for name in wires}
    return "&".join(f"{name}={value}" for name, value in values.items())


def replay(events, module, link, wires=None):
    """`wires` says which header line goes to which of the module's pins.

    Lines change one at a time, as they do on a GPIO chip that cannot set several at once.
    """
    emulator = Emulator(module, link)
    hardware = emulator._hardware
    panel = hardware.circuit
    masks = _masks(wires, panel.pins) if wires else {}
    levels, inputs = 0, sum(masks.values())
    if masks:
        panel.power_on(levels, inputs)
    for event in _paced(events, hardware.clock):
        match event.kind, event.values:
            case "set", (line, level):
                levels = levels & ~masks[line] | masks[line] * level
                panel.drive(levels, inputs)
            case ((("in" | "out") as direction), (line, 0)):
                inputs = inputs & ~masks[line] | masks[line] * (direction == "in")
                panel.drive(levels, inputs)
            case "get", _:
                panel.sample()
            case "i2c", _:
                hardware.write(event.data)
            case "spi", _:
                hardware.clock_out(event.data)
            case "pwm", (_, period, duty):
                panel.backlight = duty / period if period else 0.0
            case kind, _:
                assert kind == "base", f"Cannot replay {event}"
    assert emulator.violations == []
    return emulator


def replay_packets(packets, module, link):
    """Into a backpack that has seen nothing before."""
    emulator = Emulator(module, link)
    hardware = emulator._hardware
    for event in _paced([Event(time, "ble", (), data) for time, data in packets], hardware.clock):
        hardware.write(event.data)
    assert emulator.violations == []
    return emulator


def _paced(events, clock):
    """The guest's buses take no time, so the emulator adds its wire time to each gap."""
    previous = events[0].time
    for event in events:
        clock.advance(event.time - previous)
        previous = event.time
        yield event


def _masks(wires, pins):
    masks = {line: pins.mask(name) for name, line in wires.items() if name != "data"}
    data = wires.get("data", ())
    return masks | {line: 1 << bit for line, bit in zip(data, pins.data, strict=True)}


def _lines(value):
    return value if isinstance(value, tuple) else (value,)
