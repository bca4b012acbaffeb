"""A chip that is on I2C itself: a control byte leads each message, and tells commands from data."""

import math
from collections.abc import Iterable

from lcmkit_protocols._framings.expanders import I2cMessage
from lcmkit_protocols._steps import COMMAND, Write

_COMMANDS, _DATA = 0x00, 0x40  # with bit 7 clear, the whole message is of one kind
_BYTE_BITS = 9
_HEADER_BITS = 1 + 2 * _BYTE_BITS  # the start, the address and the control byte


class I2cFraming:
    """Turns writes into I2C messages with a control byte, for a chip that is on I2C itself.

    The bus runs at up to `clock` hertz, and the time on the wire covers the chip's busy time.
    """

    def __init__(self, clock: int) -> None:
        self._clock = clock

    def messages(self, writes: Iterable[Write]) -> list[I2cMessage]:
        """Turn writes into messages, each a control byte and the bytes that follow it."""
        messages: list[tuple[int | None, bytes]] = []
        may_join = False
        for write in writes:
            control = _COMMANDS if write.register == COMMAND else _DATA
            bits = write.busy * self._clock
            if bits > _BYTE_BITS:  # the next byte of a message would come too soon
                spare = math.ceil((bits - _BYTE_BITS) / _HEADER_BITS) - 1
                for byte in write.payload:
                    messages += [(control, bytes([byte])), *[(None, bytes([_COMMANDS]))] * spare]
            elif may_join and messages[-1][0] == control:
                messages[-1] = control, messages[-1][1] + write.payload
            else:
                messages.append((control, write.payload))
            may_join = bits <= _BYTE_BITS
        return list(messages)
