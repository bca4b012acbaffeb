"""A board with stock MicroPython, as three transports over one byte stream."""
