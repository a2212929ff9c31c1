"""One function for each of Blender's shader nodes. The registry imports every module here."""
