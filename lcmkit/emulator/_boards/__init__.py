"""What sits between host and module: expanders, shop backpacks and the bridge."""
