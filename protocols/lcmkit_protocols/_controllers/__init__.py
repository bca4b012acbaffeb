"""One file a chip. A controller makes steps and knows no wiring."""
