"""The host's side of the bridge's wire format, version 1, which docs/bridge.md defines."""
