"""Text on graphic glass: finding fonts, choosing one for each cluster, and shaping."""
