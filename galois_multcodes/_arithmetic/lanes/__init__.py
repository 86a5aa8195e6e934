"""Applying one linear map to many words at once."""
