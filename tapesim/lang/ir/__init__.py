"""The intermediate representation: its types, instructions and opcodes, as data and as text."""
