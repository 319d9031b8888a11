"""Mixed solids and cosolvents, built on the parameters of their binaries."""
