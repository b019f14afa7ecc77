"""Makes the prebuilt cache, which an installation brings with it."""
