import numpy as np

from replen.planning.reasons import sentences


def sentences_for(notes, figures, row=0):
    """One item's notes, as a buyer reads them."""
    return [
        sentences({note: np.ones(1, dtype=bool)}, {name: figure[[row]] for name, figure in figures.items()}, 1)[0]
        for note, mask in notes.items()
        if mask[row]
    ]
