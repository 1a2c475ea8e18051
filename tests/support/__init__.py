"""What the tests share: the brute-force reference, seeded networks, and the real data when it is there."""
