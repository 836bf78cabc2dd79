"""Providers, and the sync that keeps their documents as they deliver them."""
