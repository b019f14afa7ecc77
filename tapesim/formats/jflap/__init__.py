"""JFLAP's .jff files: `parse` reads the XML, `flatten` makes a table of it, `writer` exports."""
