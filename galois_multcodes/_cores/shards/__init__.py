"""Many words stored as shards."""
