"""One writer for each family of files. `media.writing` chooses among them."""
