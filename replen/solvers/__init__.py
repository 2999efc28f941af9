"""One module or sub-package per ordering model."""
