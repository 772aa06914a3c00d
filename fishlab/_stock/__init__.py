"""Stock models and reference points."""
