"""Pairs made elsewhere."""
