"""A file at work: its displays, its values and their sources, its screens, and its tracks."""
