"""What goes with a network: demand, capacities, groups, points, areas and batches."""
