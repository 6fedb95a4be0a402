"""Each in situ platform by itself: its statistics, its series, and whether it disagrees with the others."""
