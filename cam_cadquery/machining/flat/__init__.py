"""Plates on three axes. Points in the plane are complex numbers."""
