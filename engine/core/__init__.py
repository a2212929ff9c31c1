"""The kernel language, its compiler and cache, and the maths that every kernel shares."""
