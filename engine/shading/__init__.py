"""Node graphs: their description, their compiler and the programs that it makes."""
