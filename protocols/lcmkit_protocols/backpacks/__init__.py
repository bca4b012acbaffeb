"""The commands of shop backpacks, each of which stands in for controller and framing."""

from lcmkit_protocols.backpacks.dialect import Dialect

__all__ = ["DIALECTS", "Dialect"]

DIALECTS: dict[str, type[Dialect]] = {}
