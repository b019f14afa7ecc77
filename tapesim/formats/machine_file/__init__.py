"""tapesim's own machine file, which is JSON. docs/formats.md describes it."""

FORMAT = "tapesim-machine"
VERSION = 1
