"""Built-in functions, written in the language itself. A profile shows their steps line by line."""
