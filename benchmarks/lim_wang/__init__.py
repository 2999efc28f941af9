"""The experiments of Lim and Wang (2017), rerun."""
