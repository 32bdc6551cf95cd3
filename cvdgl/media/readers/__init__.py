"""One reader for each family of files. `media.reading` chooses among them."""
