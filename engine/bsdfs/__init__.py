"""Reflection models, one a file."""
