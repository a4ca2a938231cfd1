"""What building codes prescribe: design spectra, and the design displacement of an isolation layer."""
