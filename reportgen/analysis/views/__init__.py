"""Maps, series and latitude bands that suit the extent and the density of the pairs."""
