"""The pages for plants, accounts and invitations."""
