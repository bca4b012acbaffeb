"""The glass as text, as a picture, and in a terminal."""
