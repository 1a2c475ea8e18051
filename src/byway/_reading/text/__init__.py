"""What all readers share: bytes to text, text to cells, cells to labels and numbers."""
