from dataclasses import astuple

import numpy as np


def entries_of(lists):
    """As (items, entries, fields), which is what `Lists.of` takes."""
    return np.stack(astuple(lists), axis=2)
