"""Mail: who is due which report, the wording, the ledger that keeps anything from going twice, and SMTP."""
