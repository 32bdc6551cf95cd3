"""Working inside an OpenGL context that belongs to another program."""
