"""What users save: display files, scripts and piped text."""
