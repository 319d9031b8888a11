"""Two released import paths. What they name lives in `scfsol.models`."""
