"""The way up: transports and ports, through decoding, to whoever listens."""
