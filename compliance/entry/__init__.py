"""The pages on which records are entered, listed, corrected and voided."""
