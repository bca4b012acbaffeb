"""A board's pins, I2C and SPI, as the transports that the ports know."""

import struct
from collections.abc import Sequence

from lcmkit._errors import DeviceError
from lcmkit._micropython.board import Board, BusError
from lcmkit_protocols import _micropython as wire
from lcmkit_transports import Message, Stroke


class _OnBoard:
    def __init__(self, board: Board) -> None:
        self.board = board

    async def aclose(self) -> None:
        await self.board.aclose()


class BoardLines(_OnBoard):
    async def play(self, strokes: Sequence[Stroke]) -> list[int]:
        data = await self.board.run([each for stroke in strokes for each in wire.stroke(*stroke)])
        return [levels for (levels,) in struct.iter_unpack("<I", data)]


class BoardI2c(_OnBoard):
    def __init__(self, board: Board, address: int, clock: int, pins: str) -> None:
        super().__init__(board)
        self._address, self._clock, self._pins = address, clock, pins

    async def transfer(self, messages: Sequence[Message]) -> bytes:
        operations = [
            operation
            for register, body in messages
            for operation in wire.i2c_message(self._address, register, body, self._clock)
        ]
        try:
            return await self.board.run(operations)
        except BusError as error:
            raise DeviceError(
                f"Nothing answers at 0x{self._address:02x} on the board's {self._pins}. "
                "Check the wiring and power, and that SDA and SCL are not swapped."
            ) from error

    async def scan(self) -> list[int]:
        return [*await self.board.run([wire.scan(self._clock)])]

    def at(self, address: int) -> "BoardI2c":
        """Another device on the same bus, which needs no closing."""
        return BoardI2c(self.board, address, self._clock, self._pins)


class BoardSpi(_OnBoard):
    def __init__(self, board: Board, clock: int) -> None:
        super().__init__(board)
        self._clock = self._set_to = clock

    async def transfer(self, parts: Sequence[tuple[int, bytes]]) -> None:
        await self.transfer_at(self._clock, parts)

    async def transfer_at(self, clock: int, parts: Sequence[tuple[int, bytes]]) -> None:
        operations = [wire.spi_clock(clock)] * (clock != self._set_to)
        operations += [each for part in parts for each in wire.spi_part(*part, clock)]
        self._set_to = 0  # unknown, should this be cut short
        await self.board.run(operations)
        self._set_to = clock
