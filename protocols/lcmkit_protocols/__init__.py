"""Controllers, bus framing and backpack dialects. No I/O, no clock, no async.

This package is lcmkit's own: nothing in it is public.
"""

__all__: list[str] = []
