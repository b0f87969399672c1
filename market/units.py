"""Conversions between units."""

KW_PER_MW = 1000.0
