"""Finding what a palette, a colormap or a picture loses, and what would mend it."""
