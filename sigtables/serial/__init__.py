"""The distributions of the serial-correlation papers. Each module gives the engine its eigenvalues."""
