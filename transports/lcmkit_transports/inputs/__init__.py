"""Inputs that report their own changes: GPIO lines with edge events, and Linux's input devices."""

from lcmkit_transports.inputs._edges import open_edges
from lcmkit_transports.inputs._evdev import open_evdev
from lcmkit_transports.inputs._reader import Change, InputDevice, Report

__all__ = ["Change", "InputDevice", "Report", "open_edges", "open_evdev"]
