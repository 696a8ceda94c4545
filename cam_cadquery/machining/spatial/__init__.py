"""Barrel cams on four axes, and globoidal cams on five."""
