"""lcmkit beside its peers, on stand-in devices. docs/performance.md describes the method."""
