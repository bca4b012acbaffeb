"""Drive LCD modules from async Python."""
