"""Opening files: archives, compression, NetCDF, HDF5 and Zarr, and the decoding of their variables."""
