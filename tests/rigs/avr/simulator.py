"""The compiled sketch in simavr, with an emulated module on its pins."""

import ctypes
import subprocess
from ctypes import CFUNCTYPE, c_char_p, c_int, c_int64, c_uint16, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import NamedTuple

from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._devices.circuit import Circuit

SKETCH = Path(__file__).parents[3] / "transports/firmware/lcmkit_bridge/lcmkit_bridge.ino"
HERTZ = 16_000_000
_CYCLES_PER_BYTE = HERTZ * 10 // 115_200
IDLE_SECONDS = 0.01  # far longer than any pause inside a program
_PIN_REGISTERS = dict(
    zip("ABCDEFGHJKL", [*range(0x20, 0x33, 3), *range(0x100, 0x10A, 3)], strict=True)
)
_OnDrive = CFUNCTYPE(None, c_uint64, c_uint32, c_uint32)
_OnSample = CFUNCTYPE(c_uint32, c_uint64)


class Model(NamedTuple):
    mcu: str
    fqbn: str
    ports: str
    """Port and bit of each Arduino pin, from the boards' schematics."""


MODELS = {
    "uno": Model(
        "atmega328p",
        "arduino:avr:uno",
        "D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5",
    ),
    "mega": Model(
        "atmega2560",
        "arduino:avr:mega:cpu=atmega2560",
        "E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0 "
        "A0 A1 A2 A3 A4 A5 A6 A7 C7 C6 C5 C4 C3 C2 C1 C0 D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 "
        "B3 B2 B1 B0 F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 K6 K7",
    ),
}


def compile_sketch(model, folder):
    command = ["arduino-builder", "-compile", "-fqbn", model.fqbn, "-build-path", folder]
    command += ["-hardware", "/usr/share/arduino-builder", "-tools", "/usr/bin"]
    command += ["-hardware", "/usr/share/arduino/hardware"]
    command += ["-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"]
    subprocess.run([*command, SKETCH], check=True)
    return folder / f"{SKETCH.name}.elf"


def load_shim(folder):
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "simavr"], text=True)
    source, library = Path(__file__).with_name("shim.c"), folder / "shim.so"
    command = ["gcc", "-O2", "-shared", "-fPIC", source, "-o", library, *flags.split()]
    subprocess.run(command, check=True)
    shim = ctypes.CDLL(str(library))
    for name, result, arguments in [
        ("open", c_void_p, [c_char_p, c_char_p, _OnDrive, _OnSample]),
        ("wire", None, [c_void_p, c_uint16, c_int]),
        ("burn", None, [c_void_p, c_char_p, c_int, c_int]),
        ("reset", None, [c_void_p]),
        ("cycle", c_uint64, [c_void_p]),
        ("step", c_int64, [c_void_p, c_int, c_int]),
        ("take_output", c_int, [c_void_p, c_char_p]),
        ("close", None, [c_void_p]),
    ]:
        function = getattr(shim, f"board_{name}")
        function.restype, function.argtypes = result, arguments
    return shim


class Simulator:
    """The module's time is the AVR's cycle count, plus the idle time that was not simulated."""

    def __init__(self, shim, model, elf, module, pins):
        self.circuit = Circuit(module, pins.packed(), ChipClock())
        self._shim = shim
        self._skipped = 0.0
        self._buffer = ctypes.create_string_buffer(4096)
        self._callbacks = _OnDrive(self._drive), _OnSample(self._sample)
        self._board = shim.board_open(model.mcu.encode(), bytes(elf), *self._callbacks)
        assert self._board, f"simavr cannot load {elf}"
        ports = model.ports.split()
        for port, bit in (ports[pin] for pin in pins.lines):
            shim.board_wire(self._board, _PIN_REGISTERS[port], int(bit))
        self.restart()

    @property
    def now(self):
        return self._skipped + self._shim.board_cycle(self._board) / HERTZ

    def burn_bootloader(self, code, address):
        self._shim.board_burn(self._board, code, len(code), address)

    def restart(self):
        self._shim.board_reset(self._board)
        self._shim.board_step(self._board, -1, _CYCLES_PER_BYTE)

    def skip_to(self, moment):
        self._skipped += max(0.0, moment - self.now)

    def step(self, byte=-1):
        """Let one byte's time pass. Returns what the board sent, and the seconds of silence."""
        quiet = self._shim.board_step(self._board, byte, _CYCLES_PER_BYTE)
        assert quiet >= 0, "The firmware crashed"
        size = self._shim.board_take_output(self._board, self._buffer)
        return self._buffer[:size], quiet / HERTZ

    def talk(self, data):
        """All that the board says, up to when it has nothing more to do."""
        output = b"".join(self.step(byte)[0] for byte in data)
        while True:
            more, quiet = self.step()
            output += more
            if quiet > IDLE_SECONDS:
                return output

    def rest(self, seconds):
        self.skip_to(self.now + seconds)

    def close(self):
        self._shim.board_close(self._board)

    def _drive(self, cycle, levels, inputs):
        self.circuit.clock.now = self._skipped + cycle / HERTZ
        self.circuit.drive(levels, inputs)

    def _sample(self, cycle):
        self.circuit.clock.now = self._skipped + cycle / HERTZ
        return self.circuit.sample()
