"""The generated example company."""
