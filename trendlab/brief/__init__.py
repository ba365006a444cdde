"""What one filter had to say at one date, in words for people who have never heard of a filter."""
