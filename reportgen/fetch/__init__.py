"""Downloading providers' files. No other package uses the network."""
