"""What a run puts out: tables, charts, PDF reports and mail."""
