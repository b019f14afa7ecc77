"""What the compiler has to know of Python's own objects, and of the process that it runs in."""
