"""Keys: their links, and the way up from transports and ports to whoever listens."""
