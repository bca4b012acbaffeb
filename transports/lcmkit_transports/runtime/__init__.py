"""Threads and signals for code that waits on devices. They work alike on asyncio and trio."""

from lcmkit_transports.runtime._handoff import loop_caller, uncancellable
from lcmkit_transports.runtime._signals import SignalGuard
from lcmkit_transports.runtime._worker import Worker, off_loop

__all__ = ["SignalGuard", "Worker", "loop_caller", "off_loop", "uncancellable"]
