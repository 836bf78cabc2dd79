"""Benchmarks: the product beside its baselines. They are not installed."""
