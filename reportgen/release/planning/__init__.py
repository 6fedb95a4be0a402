"""What a build is asked for, the input files that it finds, and the checks made before any work."""
