"""The ledger of claims: verdicts, samples that people check, and the scoring of readers."""
