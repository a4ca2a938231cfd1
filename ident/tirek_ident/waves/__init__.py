"""Shear waves through the superstructure, by deconvolution interferometry."""
