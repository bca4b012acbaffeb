"""Code that loads only when it is wanted: lazy names, large libraries and plug-ins."""
