"""What every layer uses: errors, native helpers, storage, threads and executors."""
