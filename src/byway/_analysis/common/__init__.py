"""What the analyses share: the trips that count, what is closed, and the measures of harm."""
