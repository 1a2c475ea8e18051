"""What a failure costs: the sweep, and the preprocessing of the paper's appendix."""
