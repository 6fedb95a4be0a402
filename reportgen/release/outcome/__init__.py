"""What a finished build gives to the command line and the Python API."""
