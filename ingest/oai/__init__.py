"""Harvests OAI-PMH 2.0 from other servers. It knows no store: `harvester.harvest` is the door."""
