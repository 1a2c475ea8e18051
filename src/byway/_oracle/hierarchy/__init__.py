"""The separator order of a network, and its elimination forest."""
