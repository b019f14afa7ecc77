"""The bundled algorithms, one a file. They use the public API alone, as a user's would."""
