"""A server for LCDproc's clients. Only `front_end` has I/O or a clock."""
