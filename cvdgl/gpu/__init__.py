"""OpenGL contexts, shaders and passes."""
