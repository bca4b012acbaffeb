"""One file a bus. A framing turns steps into pin states or bytes, and knows no chip."""
