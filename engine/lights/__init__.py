"""Lamps, glowing surfaces and the sky."""
