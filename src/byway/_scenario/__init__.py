"""What a question is about: the changes to a network, the failures to try, and the trips that count."""
