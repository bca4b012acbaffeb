"""From any `str` to ROM codes and dots."""
