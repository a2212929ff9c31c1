"""Image and procedural textures, as operations of a node graph."""
