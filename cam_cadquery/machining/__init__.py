"""Tool paths, G-code for each control, and the proof of a program's own text."""
