"""Horizontal laws of isolation bearings, and of the layer that they make together."""
