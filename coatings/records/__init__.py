"""Every class of record, a file for each subject. `kinds` lists them all."""
