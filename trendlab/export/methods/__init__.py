"""The methods note: one document that compares all the filters, made of the named charts and tables."""
