"""What views and exports ask of the rows. Each question answers for a partition, and merges."""
