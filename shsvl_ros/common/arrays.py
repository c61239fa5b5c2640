"""The array type used throughout."""

import numpy as np

Array = np.ndarray
