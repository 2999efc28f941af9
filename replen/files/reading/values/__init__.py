"""What the text of a cell means: numbers, dates, codes and words."""
