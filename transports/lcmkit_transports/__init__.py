"""I/O for lcmkit. These are the contracts that a transport of your own meets.

A byte stream (serial, TCP, BLE) is a plain `anyio.abc.ByteStream`.
"""

from lcmkit_transports._contracts import GpioLines, I2cDevice, Message, SpiDevice, Stroke

__all__ = ["GpioLines", "I2cDevice", "Message", "SpiDevice", "Stroke"]
