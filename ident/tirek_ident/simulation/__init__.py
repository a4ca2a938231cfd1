"""Simulated waveforms of a building's model, for the demo and for tests with known answers."""
