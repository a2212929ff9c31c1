"""The renderer. Nothing in this package imports bpy."""
