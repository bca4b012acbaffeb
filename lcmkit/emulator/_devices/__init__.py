"""What a transport talks to, and the module's own circuit behind it."""
