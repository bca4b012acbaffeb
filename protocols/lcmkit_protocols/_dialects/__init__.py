"""One file a shop backpack."""
