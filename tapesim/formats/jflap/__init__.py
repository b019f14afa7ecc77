"""JFLAP's .jff files: `parse` reads the XML, `flatten` makes a table of it, `writer` exports.

    an empty read or write, or □    the blank
    ~                               reads any symbol, or leaves the cell as it is
    !x, !                           reads any symbol but x, or any but the blank (one tape only)
    a,b}v                           reads a or b, and later writes of v write that (one tape only)
    <transition block="true">       tests the symbol and does nothing else, in one step

Entering a building block costs no step. When no rule inside it applies, the block's own are tried,
and final states inside it are ignored. The first transition in the file that matches is taken, as
in JFLAP 7.0. That version lets `a,b}v` match every symbol; here it matches only those listed.
"""
