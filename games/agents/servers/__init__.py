"""The servers that models run on: where each usually is, what it tells of itself, and adding a model from that."""
