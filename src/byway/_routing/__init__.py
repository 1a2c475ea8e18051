"""The routing models, one to a folder. Each gives loads or harms for some trips and contingencies."""
