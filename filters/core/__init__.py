"""What methods take and give: the data at each vintage, the vintage matrix, and weights."""
