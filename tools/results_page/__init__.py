"""Makes docs/results.jsonl (`sweep`), and docs/results.md from it (`page`)."""
