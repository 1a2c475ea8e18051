"""Tables in any form, as named columns or as a matrix."""
