"""What is loaded only when it is wanted: names, libraries and plug-ins, and the cache of fonts."""
