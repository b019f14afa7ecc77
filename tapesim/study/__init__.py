"""Problems and their oracles, the catalogue, runs, sweeps, stored results and fits."""
