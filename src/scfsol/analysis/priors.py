"""`python -m scfsol.analysis.priors`, which learns the priors of `auto`."""

import sys

from scfsol.models.auto.train_priors import main

if __name__ == "__main__":
    sys.exit(main())
