"""The paper's oracle, with the hierarchy and the searches that answer beside it."""
