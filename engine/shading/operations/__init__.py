"""The operations that node graphs are made of."""
