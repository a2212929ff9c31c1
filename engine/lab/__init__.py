"""Tools that examine reflection models away from any scene."""
