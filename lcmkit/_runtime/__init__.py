"""The life cycle, tasks and timers. No other part of lcmkit knows asyncio from trio.

Threads and signals are in `lcmkit_transports.runtime`, since transports need them too.
"""
