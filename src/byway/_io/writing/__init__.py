"""Result tables as files: CSV, JSON, Parquet and layers."""
