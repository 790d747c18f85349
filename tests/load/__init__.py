"""Benchmarks and fault runs. They start real processes, and are run by scripts/bench and scripts/faults."""
