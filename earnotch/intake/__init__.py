"""From the inbox to the warehouse: what is new, how it reads, and what it replaces."""
