"""Times and units, as the CF conventions and the providers write them."""
