"""Normal draws, the paths that they drive, and the estimates that those give."""
