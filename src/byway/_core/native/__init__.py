"""What all kernels share: integer types, scratch memory and the heap."""
