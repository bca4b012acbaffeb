"""The display that users hold, and the task that keeps its glass right."""
